"""Approvals while things break: `python -m tests.services.faults 200`."""

import hashlib
import os
import signal
import sys
import tempfile
import time
import urllib.error
import urllib.request
from contextlib import ExitStack, closing, contextmanager, suppress

import psycopg2
from celery import Celery

from tests.full_disk import files_in
from tests.services import switches
from tests.services.processes import PASSWORD, frozen, postgresql, wait_until
from tests.services.production import Production, command_of

BACKLOG_SECONDS = 900  # in a long drill, dozens of renders may be ahead
LEASE_SECONDS = 4
IMPATIENT = {
    "LABSITE_DATABASE_SECONDS": "2",
    "LABSITE_LEASE_SECONDS": str(LEASE_SECONDS),
    "LABSITE_REDIS_SECONDS": "1.5",  # a worker's own poll takes one
    "LABSITE_RETRY_SECONDS": "0.2",
}
FILL_THE_DATABASE = """
CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
CREATE TRIGGER no_space BEFORE INSERT ON audit_change EXECUTE FUNCTION no_space();
"""
SUBMIT = """
from protocols.services.submission import submit_parts

for index in range({count}):
    project = lab.create_project()
    parts = [
        lab.create_measurement(project, points=[lab.create_point(project)])
        for _part in range(1 + index % 3)
    ]
    print(submit_parts(lab.engineer, parts).pk)
"""


def submit_in(installation, count):
    """Sets up a laboratory, and gives the ids of protocols of one, two and three parts in turn."""
    return installation.set_up(SUBMIT.format(count=count)).split()


class Drill:
    def __init__(self, cluster, production):
        self.cluster, self.production = cluster, production
        self.services = ExitStack()

    def start(self):
        self.services.enter_context(self.production.broker)
        self.production.start_redis()
        self.start_worker()
        self.services.enter_context(self.production.service("beat"))
        web = self.production.serving("--host", "127.0.0.1", command=command_of("web"))
        self.url = self.services.enter_context(web)
        self.manager = self.production.api(self.url, "manager")

    def start_worker(self):
        self.worker = self.services.enter_context(self.production.service("worker"))

    def ask(self, query):
        with closing(psycopg2.connect(self.cluster.url)) as database, database.cursor() as cursor:
            cursor.execute(query)
            database.commit()
            return cursor.description and cursor.fetchall()

    def count(self, condition):
        return self.ask(f"SELECT count(*) FROM protocols_protocol WHERE {condition}")[0][0]

    def approve(self, protocol_id):
        """As a person would: again, until it works."""
        route = f"protocols/{protocol_id}/approve/"
        wait_until(lambda: self.manager(route, {"password": PASSWORD}), "an approval", 90)

    def approve_and_see_it_rendering(self, protocol_id):
        self.approve(protocol_id)
        taken = f"id = {protocol_id} AND render_attempts > 0"
        wait_until(lambda: self.count(taken), "a render", BACKLOG_SECONDS, pause=0.01)

    def kill_a_worker_in_mid_render(self, protocol_id):
        self.approve_and_see_it_rendering(protocol_id)
        os.killpg(self.worker.pid, signal.SIGKILL)
        assert self.count(f"id = {protocol_id} AND status = 'approved'")
        self.start_worker()

    def send_job(self, protocol_id, **options):
        with Celery(broker=self.production.env["REDIS_URL"], set_as_current=False) as sender:
            return sender.send_task("protocols.tasks.issue_protocol", [int(protocol_id)], **options)

    def workers_log(self):
        return (self.production.folder / "worker.log").read_text()

    def stop_and_empty_redis(self, protocol_id):
        self.production.broker.close()
        self.approve(protocol_id)
        self.production.start_redis()

    def crash_postgresql_in_mid_render(self, protocol_id):
        self.approve_and_see_it_rendering(protocol_id)
        self.cluster.stop()
        with suppress(urllib.error.HTTPError):
            self.manager("protocols/")
        time.sleep(1)
        self.cluster.start()

    def freeze_redis(self, protocol_id):
        with frozen(self.production.redis):
            self.approve(protocol_id)

    def health(self):
        try:
            return urllib.request.urlopen(f"{self.url}/healthz", timeout=120).status
        except urllib.error.HTTPError as refusal:
            return refusal.code

    def freeze_postgresql_in_mid_render(self, protocol_id):
        def times_given_up():
            return self.workers_log().count("has not answered")

        before = times_given_up()
        self.approve_and_see_it_rendering(protocol_id)
        with frozen(self.cluster.process):
            assert self.health() == 503
            wait_until(lambda: times_given_up() > before, "the worker to give up", 180)
        wait_until(lambda: self.health() == 200, "the site to recover")

    def deliver_a_job_twice(self, protocol_id):
        self.approve(protocol_id)
        for _time in range(2):
            self.send_job(protocol_id)

    def break_the_storage(self, protocol_id):
        files = self.production.folder / "files"
        files.mkdir(exist_ok=True)
        aside = files.rename(files.with_name("aside"))
        files.touch()
        self.approve(protocol_id)
        wait_until(
            lambda: self.count(f"id = {protocol_id} AND render_error <> ''"),
            "a failure",
            BACKLOG_SECONDS,
        )
        files.unlink()
        aside.rename(files)

    def attempts_at(self, protocol_id):
        query = f"SELECT render_attempts FROM protocols_protocol WHERE id = {protocol_id}"
        return self.ask(query)[0][0]

    def see_the_backlog_issued(self):
        wait_until(lambda: not self.count("status = 'approved'"), "the backlog", BACKLOG_SECONDS)

    def stored_files(self):
        return files_in(self.production.folder / "files")

    @contextmanager
    def full_database(self):
        self.ask(FILL_THE_DATABASE)
        yield
        self.ask("DROP FUNCTION no_space CASCADE")

    def answer_to_a_write(self):
        try:
            self.manager("clients/", {"name": "Новый заказчик"})
        except urllib.error.HTTPError as refusal:
            return refusal.code
        return 201

    def fill_the_disks(self, protocol_id):
        """First the data folder's, and then the database's, which rolls a stored PDF back."""

        def see_it_fail_and_leave_nothing():
            tried = self.attempts_at(protocol_id)
            failed = f"id = {protocol_id} AND render_attempts > {tried} AND render_error <> ''"
            wait_until(lambda: self.count(failed), "a failure", 120, pause=0.02)
            wait_until(lambda: self.stored_files() == before, "its file to be removed")

        self.see_the_backlog_issued()
        before = self.stored_files()
        with ExitStack() as later:
            with switches.switched_on(self.production.folder, switches.FULL_DISK):
                assert self.health() == 503
                self.approve(protocol_id)
                wait_until(lambda: self.attempts_at(protocol_id), "a render")
                see_it_fail_and_leave_nothing()
                later.enter_context(self.full_database())
            assert self.answer_to_a_write() == 503
            see_it_fail_and_leave_nothing()
        wait_until(lambda: self.health() == 200, "the site to recover")

    def render_for_longer_than_the_lease(self, protocol_id):
        self.see_the_backlog_issued()  # so that the other worker is free to take it
        with switches.switched_on(self.production.folder, switches.slow_pdf(protocol_id)):
            self.approve_and_see_it_rendering(protocol_id)
            for _second in range(2 * LEASE_SECONDS):
                time.sleep(1)
                self.send_job(protocol_id)
        self.see_the_backlog_issued()
        assert self.attempts_at(protocol_id) == 1

    def approve_all(self, ids):
        faults = [
            self.kill_a_worker_in_mid_render,
            self.break_the_storage,
            self.fill_the_disks,
            self.render_for_longer_than_the_lease,
            self.deliver_a_job_twice,
            self.crash_postgresql_in_mid_render,
            self.freeze_postgresql_in_mid_render,
            self.freeze_redis,
            self.stop_and_empty_redis,
        ]
        every = max(len(ids) // (2 * len(faults)), 1)  # a long drill has each fault twice
        for index, protocol_id in enumerate(ids, 1):
            step = self.approve if index % every else faults[(index // every - 1) % len(faults)]
            step(protocol_id)
        wait_until(self.all_are_issued, "every PDF", BACKLOG_SECONDS)

    def all_are_issued(self):
        assert self.worker.is_alive(), self.workers_log()[-5000:]
        return not self.count("status <> 'issued'")

    def check(self, count):
        rows = self.ask("SELECT sequence, pdf, sha256 FROM protocols_protocol ORDER BY sequence")
        assert [sequence for sequence, _name, _hash in rows] == list(range(1, count + 1))
        files = self.production.folder / "files"
        stored = {
            str(each.relative_to(files)): hashlib.sha256(each.read_bytes()).hexdigest()
            for each in files.rglob("*.pdf")
        }
        assert stored == {name: sha256 for _sequence, name, sha256 in rows}
        assert self.count("render_attempts > 1") >= 3  # so the faults did strike
        parts = "SELECT DISTINCT jsonb_array_length(parts) FROM protocols_protocol"
        assert sorted(self.ask(parts)) == [(1,), (2,), (3,)]
        self.production.run("check_integrity")


def run_drill(count, folder):
    with postgresql() as cluster:
        production = Production(folder, cluster.url)
        production.forks_services = True
        ids = submit_in(production, count)
        drill, usual = Drill(cluster, production), production.env
        production.env = usual | IMPATIENT | {switches.FOLDER: str(folder)}
        with drill.services:
            drill.start()
            drill.approve_all(ids)
        production.env = usual
        drill.check(count)
        return drill.count("render_attempts > 1")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_folder:
        retried = run_drill(int(sys.argv[1]), data_folder)
    print(f"Each has one PDF with its hash, and the numbers have no gap. Tried again: {retried}")
