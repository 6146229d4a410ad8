"""Runs `labsite` in a fork of a process that has imported the libraries, which is most of a start.

The product's own code and settings are still loaded anew, from the command's own environment.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_CONTEXT = multiprocessing.get_context("forkserver")
_CONTEXT.set_forkserver_preload(["tests.services.libraries"])
_STREAMS = ("stdin", "stdout", "stderr")


def _run_here(command, env, folder):
    for descriptor, name in enumerate(_STREAMS):
        os.dup2(os.open(folder / name, os.O_RDWR), descriptor)
    sys.stdin, sys.argv = os.fdopen(0), command
    os.environ.clear()
    os.environ.update(env)

    from labsite.cli import main

    main()


def run_forked(command, env, input=None):
    """Gives what `subprocess.run` would, with the output captured as text."""
    command = [str(part) for part in command]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        stdin, stdout, stderr = (folder / stream for stream in _STREAMS)
        stdin.write_text(input or "")
        stdout.touch()
        stderr.touch()
        process = _CONTEXT.Process(target=_run_here, args=(command, env, folder))
        process.start()
        process.join()
        return subprocess.CompletedProcess(
            command, process.exitcode, stdout.read_text(), stderr.read_text()
        )
