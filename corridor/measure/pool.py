"""Work spread over threads. The kernels release the GIL, so threads use all cores."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from corridor.errors import Progress, Stop, check, never

Item = TypeVar("Item")
Result = TypeVar("Result")


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _wait_for_all_or_a_failure(futures: list[Future[None]]) -> set[Future[None]]:
    while True:
        # On Windows, Ctrl-C does not get through to a wait without a timeout.
        finished, pending = wait(futures, timeout=0.1, return_when=FIRST_EXCEPTION)
        if not pending or any(future.exception() for future in finished):
            return finished


def run_all(
    function: Callable[[Item, Stop], Result],
    items: Iterable[Item],
    jobs: int | None = None,
    stop: Stop = never,
    progress: Progress | None = None,
) -> list[Result]:
    """`function` of each item, in order. `progress` is called by one thread at a time.

    The stop that `function` is given also holds after Ctrl-C, or once another item has failed.
    """
    work = list(items)
    queue = iter(enumerate(work))
    results: dict[int, Result] = {}
    lock, abandoned = threading.Lock(), threading.Event()

    def unwanted() -> bool:
        return abandoned.is_set() or stop()

    def serve() -> None:
        while not abandoned.is_set():
            check(stop)
            with lock:
                task = next(queue, None)
            if task is None:
                return
            result = function(task[1], unwanted)
            with lock:
                results[task[0]] = result
                if progress:
                    progress(len(results), len(work))

    threads = max(1, min(jobs or core_count(), len(work)))
    pool = ThreadPoolExecutor(threads, "corridor-pool")
    try:
        futures = [pool.submit(serve) for _ in range(threads)]
        finished = _wait_for_all_or_a_failure(futures)
    finally:
        abandoned.set()
        pool.shutdown(wait=False)  # after Ctrl-C, do not wait for the items under way
    pool.shutdown()
    for future in finished:  # the others can only have been abandoned
        future.result()
    return [results[index] for index in range(len(work))]
