from django.apps import AppConfig


class MethodsConfig(AppConfig):
    name = "labsite.methods"

    def ready(self) -> None:
        from labsite.measurements.method import known_methods
        from labsite.methods.registry import all_methods

        known_methods.update(all_methods())
