"""Work spread over threads. The kernels release the GIL, so threads use all cores."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from typing import TypeVar

from corridor.errors import Stop, check, never, whole_number

Item = TypeVar("Item")
Result = TypeVar("Result")


def thread_count(jobs: int | None = None) -> int:
    """The threads that were asked for, checked; by default one for each core."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return cores if jobs is None else whole_number("jobs", jobs, 1, 1024)


def run_all(
    function: Callable[[Item, Stop], Result],
    items: Sequence[Item],
    jobs: int | None = None,
    stop: Stop = never,
    so_far: Callable[[list[Result]], None] | None = None,
) -> list[Result]:
    """`function` of each item, in order. `so_far` is given the first results whenever one is added to them.

    The stop that `function` is given also holds after Ctrl-C, or once another item has failed.
    """
    queue, lock, abandoned = enumerate(items), threading.Lock(), threading.Event()
    results: list[Result] = []
    early: dict[int, Result] = {}

    def unwanted() -> bool:
        return abandoned.is_set() or stop()

    def serve() -> None:
        for index, item in queue:
            check(unwanted)
            result = function(item, unwanted)
            with lock:
                early[index] = result
                while len(results) in early:
                    results.append(early.pop(len(results)))
                    if so_far:
                        so_far(results)

    threads = max(1, min(thread_count(jobs), len(items)))
    pool = ThreadPoolExecutor(threads, "corridor-pool")
    try:
        pending = {pool.submit(serve) for _ in range(threads)}
        failed = None
        while pending and not failed:
            # On Windows, Ctrl-C does not get through to a wait without a timeout.
            finished, pending = wait(pending, timeout=0.1, return_when=FIRST_EXCEPTION)
            failed = next(filter(None, (future.exception() for future in finished)), None)
    finally:
        abandoned.set()
        pool.shutdown(wait=False)  # after Ctrl-C, do not wait for the items under way
    pool.shutdown()
    if failed:
        raise failed
    return results
