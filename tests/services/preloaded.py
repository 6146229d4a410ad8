"""What `forking` loads once for all commands: the libraries, the product and its migrations.

Django needs settings to load them. Those are forgotten at the end, so each command reads its own.
"""

import gc
import os
import sys
from importlib import import_module

import django
from django.conf import global_settings, settings
from django.db import connections
from django.db.migrations.loader import MigrationLoader
from django.template.loader import get_template
from django.urls import get_resolver, reverse
from django.utils import translation
from django.utils.functional import empty

_IMPORTED_ON_FIRST_USE = (
    "celery.app.task",
    "django.core.management.commands.migrate",
    "django.db.backends.sqlite3.base",
    "django.test",
    "protocols.pdf.renderer",
    "protocols.sealing.seal",
    "xlsxwriter",
)


def _load():
    for name in [name for name in os.environ if name.startswith("LABSITE_")]:
        del os.environ[name]
    os.environ |= {
        "DJANGO_SETTINGS_MODULE": "labsite.settings",
        "LABSITE_WITHOUT_DATA": "1",
        "DATABASE_URL": "postgres://never-opened.invalid/labsite",  # its driver is set up at start
    }
    django.setup()
    get_resolver().check()
    MigrationLoader(None)
    for name in _IMPORTED_ON_FIRST_USE:
        import_module(name)
    for folder in settings.TEMPLATES[0]["DIRS"]:
        for file in folder.rglob("*.html"):
            get_template(str(file.relative_to(folder)))
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            reverse("home")


def _forget_settings():
    for name in dir(settings):
        if name.startswith("AXES_"):  # it writes its defaults into the settings, at import
            setattr(global_settings, name, getattr(settings, name))
    del connections["default"]
    del connections.settings
    connections._settings = None
    del sys.modules["labsite.settings"]
    settings._wrapped = empty


_load()
_forget_settings()
gc.freeze()
