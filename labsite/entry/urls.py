from django.urls import path

from labsite.entry.views import attachments, calculator, measurements, readings, variants, visits

urlpatterns = [
    path("measurements/", measurements.index, name="measurements"),
    path("projects/<int:pk>/measure/<slug:method>/", measurements.new, name="measurement-new"),
    path("measurements/<int:pk>/", readings.readings, name="measurement"),
    path("measurements/<int:pk>/cells/", readings.cells, name="measurement-cells"),
    path("measurements/<int:pk>/results/", readings.results, name="measurement-results"),
    path("measurements/<int:pk>/working/", readings.working, name="measurement-working"),
    path("measurements/<int:pk>/details/", measurements.details, name="measurement-details"),
    path("measurements/<int:pk>/history/", measurements.history, name="measurement-history"),
    path("measurements/<int:pk>/archive/", measurements.archive, name="measurement-archive"),
    path("measurements/<int:pk>/copy/", variants.copy, name="measurement-copy"),
    path("measurements/<int:pk>/compare/", variants.compare, name="measurement-compare"),
    path("measurements/<int:pk>/xlsx/", readings.workbook, name="measurement-workbook"),
    path("measurements/<int:pk>/repeat/", measurements.repeat, name="measurement-repeat"),
    path(
        "measurements/<int:pk>/other-test/", measurements.other_test, name="measurement-other-test"
    ),
    path("measurements/<int:pk>/attachments/", attachments.index, name="measurement-attachments"),
    path("measurements/<int:pk>/visits/new/", visits.new, name="visit-new"),
    path("visits/<int:pk>/", visits.edit, name="visit-edit"),
    path("visits/<int:pk>/archive/", visits.archive, name="visit-archive"),
    path("measurements/<int:pk>/periods/", measurements.periods, name="measurement-periods"),
    path("measurements/<int:pk>/dates/", measurements.dates, name="measurement-dates"),
    path("attachments/<int:pk>/edit/", attachments.edit, name="attachment-edit"),
    path("attachments/<int:pk>/archive/", attachments.archive, name="attachment-archive"),
    path("attachments/<int:pk>/original/", attachments.original, name="attachment-original"),
    path("calculators/", calculator.index, name="calculators"),
    path("calculators/<slug:method>/", calculator.page, name="calculator"),
]
