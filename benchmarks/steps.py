"""One step of a benchmark, in a process of its own: `python steps.py STEP ARGUMENT...`.

It runs on whichever release is first on PYTHONPATH, so it knows the earlier ones' names too.
"""

import gc
import json
import logging
import shutil
import sys
import time
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any

import django
from django.urls import get_resolver


def _start() -> None:
    django.setup()
    get_resolver().check()  # a server and a worker load every view as they start


def _measure(task: Callable[[], object]) -> None:
    """Print CPU seconds, and this process's peak in MB: `getrusage` would count its parent's."""
    start = time.process_time()
    task()
    seconds, status = time.process_time() - start, Path("/proc/self/status").read_text()
    print(json.dumps([seconds, int(status.partition("VmHWM:")[2].split()[0]) // 1024]))


def approve() -> None:
    """As the server does, with every protocol that waits."""
    _start()
    from labsite.accounts.models import User
    from protocols.models import Protocol
    from protocols.services import sign_off
    from tests.factories import PASSWORD

    gc.freeze()  # as `labsite/operations/server.py` does
    gc.set_threshold(5000)
    manager = User.objects.get(is_manager=True)
    waiting = Protocol.objects.filter(status="submitted")
    _measure(lambda: [sign_off.approve(manager, each, PASSWORD) for each in waiting])


def issue() -> None:
    """As a worker does that has already printed something."""
    _start()
    from protocols.models import Protocol
    from protocols.services import issuing

    logging.getLogger("protocols").setLevel(logging.WARNING)
    making = import_module(issuing.sealed_pdf.__module__)
    sheets = ("results", "protocol", "print")
    links = "".join(f'<link rel="stylesheet" href="asset:{each}.css">' for each in sheets)
    making.render_pdf(f"{links}<p>Warm</p>")
    is_earlier_release = making.__name__ == "protocols.pdf"
    import_module("protocols.seal" if is_earlier_release else "protocols.sealing.seal")
    approved = Protocol.objects.filter(status="approved")
    ids = list(approved.values_list("pk", flat=True))
    _measure(lambda: [issuing.issue(pk) for pk in ids])
    assert ids and not approved.exists()  # noqa: PT018


def _keep_data_in(folder: str) -> None:
    from django.conf import settings
    from django.db import connections

    connections.close_all()
    shutil.copytree(settings.DATA_DIR, folder)


def submit_block(folder: str, form: str = "") -> None:
    """Leave a data folder in which the block waits as one protocol, in `summary`."""
    from benchmarks.laboratory import laboratory

    with laboratory() as lab:
        from protocols.services.submission import submit_parts
        from tests.block import create_block

        if form:
            from tests.protocols.own_forms import create_form

            create_form(lab, form, default=True, conformity="verdict")
        block = create_block(lab)
        parts = [block.traffic(), block.lift(), block.ventilation()]
        submit_parts(lab.engineer, parts, "ru", "summary")
        _keep_data_in(folder)


def submit_block_in_three(folder: str, rows_file: str) -> None:
    """The same readings in release 1.0.0, which needs a protocol for each source."""
    from benchmarks.laboratory import laboratory

    with laboratory() as lab:
        from labsite.measurements.evaluation import evaluate

        night = lab.create_limit(period="night", LAeq=30, LAmax=45)
        project, limits = lab.create_project(), [lab.create_limit(), night]
        points: dict[tuple[str, int], Any] = {}
        for setup, rows in json.loads(Path(rows_file).read_text()):
            places = dict.fromkeys((row["room"], row["point"]) for row in rows if row["point"])
            for room, number in (each for each in places if each not in points):
                name = f"{room}, т. {number}"
                points[room, number] = lab.create_point(project, name=name, room=room)
            measurement = lab.create_draft(
                project,
                started_at=datetime.fromisoformat(rows[0]["start"]),
                setup=setup,
                points=[points[each] for each in places],
                limits=limits,
            )
            _enter(lab, measurement, rows, points)
            reasons = dict.fromkeys(evaluate(measurement).deviation_keys, "Made up")
            lab.submit(lab.change(measurement, reasons=reasons))
        _keep_data_in(folder)


def _enter(lab: Any, measurement: Any, rows: list[Any], points: dict[tuple[str, int], Any]) -> None:
    """Release 1.0.0 has no rooms, so each of a room's three points gets its background."""
    from django.db import transaction

    from labsite.audit.services import write
    from labsite.measurements.models import Reading

    positions: Counter[object] = Counter()
    with transaction.atomic():
        for row in rows:
            role = "source" if row["point"] else "background"
            values = {name: row[name] for name in ("period", "duration", "levels", "octaves")}
            values["start"] = datetime.fromisoformat(row["start"])
            for number in [row["point"]] if row["point"] else (1, 2, 3):
                point = points[row["room"], number]
                positions[grid := (point, role, row["period"])] += 1
                reading = Reading(measurement=measurement, point=point, role=role)
                write(lab.engineer, reading, values | {"position": positions[grid]})


def set_up_big_job() -> None:
    """Make an empty project, a colleague's draft and a client's protocol. Print their ids."""
    django.setup()
    from django.core.management import call_command

    from labsite.accounts.tokens import create_token
    from tests.factories import Lab, browser_of

    logging.getLogger("protocols").setLevel(logging.WARNING)
    call_command("migrate", verbosity=0)
    lab = Lab()

    def person(user: Any, **more: object) -> dict[str, object]:
        session = browser_of(user).cookies["sessionid"].value
        return {"id": user.pk, "token": create_token(user), "session": session, **more}

    protocol, draft = lab.issue(), lab.create_measurement()
    colleague = lab.create_user("colleague", is_engineer=True, post="Инженер")
    point = draft.points.get()
    known = {
        "engineer": person(lab.engineer),
        "manager": person(lab.manager),
        "client": person(lab.client_user, protocol=protocol.pk),
        "colleague": person(colleague, draft=draft.pk, sheet=f"{point.pk}-day", cell="35"),
        "project": lab.create_project().pk,
        "last_point": point.pk,
        "instruments": [lab.meter.pk, lab.calibrator.pk],
        "limits": [lab.create_limit().pk, lab.create_limit(period="night", LAeq=30, LAmax=45).pk],
    }
    print(json.dumps(known))


if __name__ == "__main__":
    steps = (approve, issue, submit_block, submit_block_in_three, set_up_big_job)
    {each.__name__: each for each in steps}[sys.argv[1]](*sys.argv[2:])
