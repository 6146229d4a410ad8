from django.apps import AppConfig


class MeasurementsConfig(AppConfig):
    name = "labsite.measurements"

    def ready(self) -> None:
        from labsite.measurements.wall_clock import keep_wall_clock
        from labsite.projects.services.projects import correcting_zone

        correcting_zone.connect(keep_wall_clock)
