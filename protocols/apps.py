from django.apps import AppConfig


class ProtocolsConfig(AppConfig):
    name = "protocols"

    def ready(self) -> None:
        from labsite.methods.base.submissions import finders
        from protocols.services.submitted import SubmittedPart

        finders.append(SubmittedPart.of)
