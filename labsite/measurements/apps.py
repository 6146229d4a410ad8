from django.apps import AppConfig


class MeasurementsConfig(AppConfig):
    name = "labsite.measurements"

    def ready(self) -> None:
        from labsite.measurements.drafts import keep_wall_clock
        from labsite.projects.services.projects import zone_corrected

        zone_corrected.connect(keep_wall_clock)
