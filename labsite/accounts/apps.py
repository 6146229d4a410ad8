from django.apps import AppConfig
from django.contrib.auth.signals import user_login_failed


class AccountsConfig(AppConfig):
    name = "labsite.accounts"

    def ready(self) -> None:
        from labsite.accounts.passwords import log_failure

        user_login_failed.connect(log_failure)
