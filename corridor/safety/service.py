"""Fruin's levels of service for walkways."""

from bisect import bisect_left

LEVELS = "ABCDEF"

_SQUARE_FOOT = 0.3048**2
BOUNDS = tuple(1 / (square_feet * _SQUARE_FOOT) for square_feet in (35, 25, 15, 10, 5))
"""Persons/m² at which A turns into B, B into C, and so on."""


def level_of_service(density_per_m2: float) -> str:
    """A is free walking and F a crush. A density on a bound has the better level."""
    return LEVELS[bisect_left(BOUNDS, density_per_m2)]
