"""An installation run by the commands of docker-compose.yml, as plain processes."""

import shlex
from contextlib import ExitStack
from pathlib import Path

import yaml

from tests.services.processes import Installation, free_port, redis

SERVICES = yaml.safe_load((Path(__file__).parents[2] / "docker-compose.yml").read_text())[
    "services"
]


def command_of(service):
    return shlex.split(SERVICES[service]["command"])


class Production(Installation):
    def __init__(self, folder, database_url, **settings):
        self.redis_port, self.broker = free_port(), ExitStack()
        urls = {"DATABASE_URL": database_url, "REDIS_URL": f"redis://127.0.0.1:{self.redis_port}/0"}
        assert urls.keys() <= SERVICES["worker"]["environment"].keys()
        super().__init__(folder, **{"LABSITE_SWEEP_SECONDS": "1", **urls, **settings})

    def start_redis(self):
        self.redis = self.broker.enter_context(redis(self.redis_port, self.folder))

    def service(self, name):
        return self.start(command_of(name), f"{name}.log")
