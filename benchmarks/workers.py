"""A backlog of approved protocols, issued by one Celery worker process and by two."""

import time

from benchmarks.laboratory import laboratory, steady_noise
from tests.services.processes import postgresql, wait_until
from tests.services.production import Production

BACKLOG, WARM_UP = 32, 4


def protocols_a_minute(lab, production: Production, processes: int) -> float:
    from protocols.models import Protocol

    def issued(count: int) -> float:
        wait_until(lambda: mine.filter(status="issued").count() >= count, "PDFs", 300, pause=0.2)
        return time.perf_counter()

    ids = [lab.approve(lab.submit(steady_noise(lab, 3))).pk for _each in range(BACKLOG)]
    mine = Protocol.objects.filter(pk__in=ids)
    production.script("from protocols.tasks import renders; renders.sweep()")
    command = ["celery", "--app", "labsite.celery", "worker", "--concurrency", str(processes)]
    with production.start(command, "worker.log"):
        start = issued(WARM_UP)
        return 60 * (BACKLOG - WARM_UP) / (issued(BACKLOG) - start)


if __name__ == "__main__":
    with postgresql(durable=True) as cluster, laboratory(cluster.url) as opened:
        from django.conf import settings

        installation = Production(settings.DATA_DIR, cluster.url, LABSITE_SWEEP_SECONDS="30")
        with installation.broker:
            installation.start_redis()
            one, two = (protocols_a_minute(opened, installation, count) for count in (1, 2))
    print(f"Protocols a minute: {one:.0f} with one worker, {two:.0f} with two, {two / one:.2f} ×")
