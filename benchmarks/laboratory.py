"""A throwaway laboratory, in this process, on the product's own settings."""

import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import django


@contextmanager
def laboratory(database_url: str = "") -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder:
        for name in ("REDIS_URL", "EMAIL_URL", "LABSITE_URL"):
            os.environ.pop(name, None)
        os.environ.update(
            DJANGO_SETTINGS_MODULE="labsite.settings",
            LABSITE_DATA_DIR=folder,
            DATABASE_URL=database_url,
        )
        django.setup()
        from django.conf import settings
        from django.core.management import call_command

        from tests.factories import Lab

        logging.getLogger("protocols").setLevel(logging.WARNING)
        settings.ALLOWED_HOSTS.append("testserver")
        call_command("migrate", verbosity=0)
        yield Lab()


def steady_noise(lab: Any, points: int, bands: str = "octave") -> Any:
    """Three readings and a background at each point, against a limit; ready to submit."""
    from tests.factories import flat_spectrum

    project = lab.create_project()
    for _point in range(points):
        lab.create_point(project)
    reading = {"levels": {"LAeq": 35}, f"{bands}s": flat_spectrum(bands, 30)}
    background = {"levels": {"LAeq": 27}, f"{bands}s": flat_spectrum(bands, 22)}
    limit = lab.create_limit(octaves=flat_spectrum("octave", 40))
    measurement = lab.create_measurement(project, reading, setup={"bands": bands}, limits=[limit])
    for point in project.points.all():
        lab.add_reading(measurement, point=point, role="background", **background)
    return measurement
