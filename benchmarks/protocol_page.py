"""The server's CPU time for the block's protocol page, against a three-point protocol's."""

import gc
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.laboratory import laboratory, steady_noise

ROUNDS = 9


def cpu_seconds(tasks: dict[str, Callable[[], Any]], rounds: int = ROUNDS) -> dict[str, float]:
    """The median of each, taken in turns."""
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for _round in range(rounds):
        for name, task in tasks.items():
            gc.collect()  # each starts without another's garbage
            start = time.process_time()
            assert task().status_code == 200
            times[name].append(time.process_time() - start)
    return {name: sorted(each)[rounds // 2] for name, each in times.items()}


def compare(title: str, pages: dict[str, Callable[[], Any]], rounds: int = ROUNDS) -> None:
    block, small = cpu_seconds(pages, rounds).values()
    print(f"{title}: {block * 1000:.0f} ms against {small * 1000:.0f} ms, {block / small:.2f} ×")


def run(lab: Any) -> None:
    from protocols.services.issuing import issue
    from protocols.services.submission import submit_parts
    from tests.block import create_block
    from tests.factories import browser_of

    browser, block = browser_of(lab.manager), create_block(lab)
    protocols = {
        "block": submit_parts(lab.engineer, [block.traffic(), block.lift(), block.ventilation()]),
        "three points": lab.submit(steady_noise(lab, 3)),
    }
    pages: dict[str, Callable[[], Any]] = {
        name: partial(browser.get, each.get_absolute_url()) for name, each in protocols.items()
    }
    browser.get(lab.submit(steady_noise(lab, 3)).get_absolute_url())  # compiles the templates
    compare("Awaiting approval, first view", pages, rounds=1)
    compare("Awaiting approval", pages)
    path = protocols["block"].get_absolute_url()
    later = {"its changes": "changes/", "a part": "part/", "a point": "part/?point=0"}
    tasks: dict[str, Callable[[], Any]] = {
        name: partial(browser.get, path + ending) for name, ending in later.items()
    }
    for name, seconds in cpu_seconds(tasks, rounds=3).items():
        print(f"  afterwards, {name}: {seconds * 1000:.0f} ms")
    for protocol in protocols.values():
        issue(lab.approve(protocol).pk)
    compare("Issued", pages)


if __name__ == "__main__":
    with laboratory() as opened:
        run(opened)
