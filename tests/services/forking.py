"""Runs a command in a fork of a process that has loaded the product: nearly all of a start.

The settings are still read anew, from the command's own environment.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from importlib import import_module
from pathlib import Path

from tests.services import switches

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.services.preloaded"])
_STREAMS = ("stdin", "stdout", "stderr")
_PROGRAMS = {"labsite": "labsite.cli", "celery": "celery.__main__"}


def _run_here(command, env, streams):
    for descriptor, file in enumerate(streams):
        os.dup2(os.open(file, os.O_RDWR | os.O_CREAT | os.O_APPEND), descriptor)
    sys.stdin, sys.argv = os.fdopen(0), command
    os.environ.clear()
    os.environ.update(env, DJANGO_SETTINGS_MODULE="labsite.settings")
    if switches.FOLDER in env:
        switches.install(env[switches.FOLDER])
    import_module(_PROGRAMS[command[0]]).main()


def _serve_here(command, env, log):
    os.setsid()
    _run_here(command, env, (os.devnull, log, log))


@contextmanager
def running_forked(command, env, log):
    """A service, which is killed at the end with all of its children."""
    process = _CONTEXT.Process(target=_serve_here, args=(command, env, log))
    process.start()
    try:
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.kill()
        process.join()


def run_forked(command, env, input=None):
    """Gives what `subprocess.run` would, with the output captured as text."""
    command = [str(part) for part in command]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stdin, stdout, stderr = (folder / stream for stream in _STREAMS)
        stdin.write_bytes(input.encode() if isinstance(input, str) else input or b"")
        stdout.touch()
        stderr.touch()
        process = _CONTEXT.Process(target=_run_here, args=(command, env, (stdin, stdout, stderr)))
        process.start()
        process.join()
        return subprocess.CompletedProcess(
            command, process.exitcode, stdout.read_text(), stderr.read_text()
        )
