import gc
import statistics
import time
from collections.abc import Callable, Mapping


def median_seconds(tasks: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """The tasks take turns, so that a busy moment on the machine slows them all alike."""
    times: dict[str, list[float]] = {name: [] for name in tasks}
    for _round in range(rounds + 1):
        for name, task in tasks.items():
            gc.collect()  # each starts without another's garbage
            start = time.perf_counter()
            task()
            times[name].append(time.perf_counter() - start)
    return {name: statistics.median(each[1:]) for name, each in times.items()}  # 0 warms up
