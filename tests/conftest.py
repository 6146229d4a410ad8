import fcntl
import shutil

import hypothesis
import pytest
from django.utils import timezone, translation

from tests.factories import Lab
from tests.services.processes import Installation
from tests.tampering import drop_the_logs_triggers

pytest_plugins = ["tests.browser.fixtures"]

hypothesis.settings.register_profile(
    "seeded", derandomize=True, max_examples=100, deadline=None, database=None
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_files_language_and_zone(settings, tmp_path):
    settings.DATA_DIR = tmp_path
    settings.MEDIA_ROOT = tmp_path / "files"
    with translation.override("en"), timezone.override(None):
        yield


@pytest.fixture
def lab(db):
    return Lab()


@pytest.fixture
def committed(transactional_db):
    """For a test whose writes other connections must see. Django empties the tables after it."""
    yield
    drop_the_logs_triggers()


@pytest.fixture(scope="session")
def loaded_demo(tmp_path_factory, worker_id):
    """Loaded once for all workers, and only to be read. To change it, use `copy_of_demo`."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent
    with (shared / "demo.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not (shared / "demo").exists():
            Installation(shared / "demo").run("demo", "--password", "demo")
        return Installation(shutil.copytree(shared / "demo", own / "own-demo"))


@pytest.fixture(scope="module")
def copy_of_demo(loaded_demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    shutil.copytree(loaded_demo.folder, folder, dirs_exist_ok=True)
    return Installation(folder)
