"""Kills a command at a chosen moment, as a power cut or `kill -9` would."""

import os
import re
import signal
import sys

from django.core.management import call_command
from django.db import connection

from tests.services.processes import ROOT


def _die():
    os.kill(os.getpid(), signal.SIGKILL)


def run_until(moment, arguments):
    """`moment` is a pattern for an SQL statement with its values, or for `rename PATH`."""

    def before_statement(execute, sql, values, many, context):
        if re.search(moment, f"{sql} {values}"):
            _die()
        return execute(sql, values, many, context)

    def before_call(event, values):
        if event == "os.rename" and re.search(moment, f"rename {values[1]}"):
            _die()

    sys.addaudithook(before_call)
    with connection.execute_wrapper(before_statement):
        call_command(*arguments)


def cut(installation, moment, *arguments, input=None, first=""):
    """Runs a command, after the code `first`, and kills it just before the moment."""
    code = f"{first}\nfrom {__name__} import run_until\n"
    code += f"run_until({moment!r}, {list(map(str, arguments))!r})"
    shell = ("shell", "-v0", "--pythonpath", ROOT, "-c", code)
    finished = installation.run(*shell, input=input, check=False)
    assert finished.returncode == -signal.SIGKILL, finished.stderr


def recording(name):
    return rf'INSERT INTO "django_migrations".*{name}'


def unrecording(name):
    return rf'DELETE FROM "django_migrations".*{name}'
