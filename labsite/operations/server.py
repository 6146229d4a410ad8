"""The site under Gunicorn. Without Redis it also runs the workers, as threads."""

import gc
import os
from typing import Any

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.db import connections
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication

from labsite.operations.tasks import start_embedded_workers

_MOST_PROCESSES = 4
_THREADS = 8
_OBJECTS_PER_COLLECTION = 5000  # fewer than for a command, so that no request pauses for long


def _start_embedded_worker(worker: Any) -> None:
    start_embedded_workers()
    connections.close_all()


class Server(BaseApplication):
    def __init__(self, address: str) -> None:
        self.options: dict[str, Any] = {
            "bind": address,
            "worker_class": "gthread",
            "threads": _THREADS,
            "workers": min(os.cpu_count() or 1, _MOST_PROCESSES),
            "preload_app": True,
            "graceful_timeout": 5,
            "loglevel": "warning",
            "control_socket_disable": True,
        }
        if not settings.REDIS_URL:
            self.options |= {"workers": 1, "post_worker_init": _start_embedded_worker}
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        get_resolver().check()  # imports every view now, not during the first request
        connections.close_all()  # a forked process must open its own
        application = get_wsgi_application()
        gc.freeze()  # or a full collection holds up a request now and then
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        return application
