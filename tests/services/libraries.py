"""What `forking` imports once for all commands. None of it may read Django's settings."""

import gc
import importlib

for name in (
    "celery.app.base",
    "celery.app.task",
    "cryptography.x509",
    "django.contrib.admindocs.views",
    "django.core.management.commands.migrate",
    "django.forms",
    "django.test",
    "numpy",
    "PIL.Image",
    "psycopg2.extras",
    "pydantic.main",
    "pydantic.types",
    "pyhanko.sign.signers",
    "pyhanko.sign.validation",
    "weasyprint",
    "xlsxwriter",
):
    importlib.import_module(name)
gc.freeze()
