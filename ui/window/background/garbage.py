"""Garbage collection on the window's thread alone."""

import gc


def collect_garbage() -> None:
    """Collect garbage when it is due, on the window's thread, while automatic collection is off.

    A Qt object that another thread happens to collect can crash the program.
    """
    young, middle, old = gc.get_count()
    if not gc.isenabled() and young > 2000:
        younger_generation = 1 if middle > 10 else 0
        gc.collect(2 if old > 20 else younger_generation)
