"""The commands of docker-compose.yml as plain processes, on a real PostgreSQL and Redis."""

import shlex
from contextlib import ExitStack
from pathlib import Path

import pytest
import yaml

from tests.factories import NOON
from tests.meterfiles.samples import log
from tests.reading import pdf_text
from tests.services.processes import Installation, free_port, postgresql, redis, wait_until

SERVICES = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())[
    "services"
]
WAITING = "Магистральная"  # the demo's submitted protocol


def command_of(service):
    return shlex.split(SERVICES[service]["command"])


class Production(Installation):
    def __init__(self, folder, database_url):
        self.redis_port, self.broker = free_port(), ExitStack()
        urls = {"DATABASE_URL": database_url, "REDIS_URL": f"redis://127.0.0.1:{self.redis_port}/0"}
        assert urls.keys() <= SERVICES["worker"]["environment"].keys()
        super().__init__(folder, LABSITE_SWEEP_SECONDS="1", **urls)

    def start_redis(self):
        self.broker.enter_context(redis(self.redis_port, self.folder))

    def service(self, name):
        return self.start(command_of(name), f"{name}.log")


@pytest.fixture(scope="module")
def production(tmp_path_factory):
    with postgresql() as database_url:
        installation = Production(tmp_path_factory.mktemp("production"), database_url)
        with installation.broker:
            installation.run("demo", "--password", "demo")
            installation.start_redis()
            yield installation


@pytest.fixture(scope="module")
def site(production):
    with production.serving("--host", "127.0.0.1", command=command_of("web")) as url:
        yield url


def test_the_file_has_the_five_services():
    assert SERVICES.keys() == {"web", "worker", "beat", "postgres", "redis"}


def test_a_real_worker_issues_what_the_manager_approves(production, person):
    with production.service("worker"):
        person("manager").approves(WAITING)
    assert "Таблица А.2" in pdf_text(person("client").downloads(WAITING))
    assert "issued" in (production.folder / "worker.log").read_text()
    assert "issued" not in (production.folder / "web.log").read_text()


def test_a_real_worker_reads_a_long_file(production, person):
    engineer = person("engineer")
    engineer.follow("Насосная", exact=False)
    engineer.follow("Импорт")
    engineer.drops({"log.csv": log(NOON.replace(tzinfo=None), [40] * 100_000).encode()})
    engineer.sees("ждёт своей очереди")
    with production.service("worker"):
        engineer.page.get_by_text("Строк: 100000").wait_for(timeout=60_000)


def test_the_sweep_issues_what_was_approved_while_redis_was_down(production, site):
    engineer, manager = production.api(site, "engineer"), production.api(site, "manager")
    (draft,) = engineer("measurements/?state=draft")["results"]
    mended = {"calibration_after": 94, "reasons": {"too_few_readings": "Насос встал"}}
    engineer(f"measurements/{draft['id']}/", mended, "PATCH")
    protocol = engineer(f"measurements/{draft['id']}/submit/", {})
    route = f"protocols/{protocol['id']}/"

    production.broker.close()
    assert manager(f"{route}approve/", {"password": "demo"})["status"] == "approved"
    production.start_redis()
    with production.service("worker"), production.service("beat"):
        wait_until(lambda: manager(route)["status"] == "issued", "the sweep")
    assert "Насос встал" in pdf_text(manager(f"{route}pdf/"))
