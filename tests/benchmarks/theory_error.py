"""Prints the error of each theory against simulation, as a Markdown table.

    python tests/benchmarks/theory_error.py

Each row is one set of settings. A theory's entry is its relative error at the density where that
is largest. "Noise" is the largest relative standard error of the simulation in that row.
"""

import numpy as np

import corridor
from corridor.theory.coverage import METHODS, unavailable

DENSITIES = (0.2, 0.4, 0.6, 0.7, 0.8)
TOLERANCE = 1e-4

LONG = {"width": 1, "length": 2000}
SHORT = {"width": 3, "length": 12}
CASES = [
    LONG,
    LONG | {"p": 0.9},
    LONG | {"p": 0.5},
    LONG | {"v_max": 3},
    LONG | {"p": 0.8, "v_max": 4},
    LONG | {"l_max": 2},
    LONG | {"l_max": 3, "p": 0.8},
    *(
        {"width": 1, "length": 1000, "update": update, "p": 0.7, "v_max": 3}
        for update in ("parallel", "random-sequential", "forward", "backward")
    ),
    {"width": 1, "length": 500, "update": "frozen"},
    {"width": 10, "length": 100},
    {"width": 10, "length": 100, "p": 0.9},
    SHORT,
    SHORT | {"update": "even-odd", "p": 0.7, "v_max": 3},
]


def row(settings):
    scenario = corridor.Scenario(seed=1, **settings)
    # Placements and frozen orders differ much more than runs of one lane do.
    tolerance = TOLERANCE if scenario.width == 1 and scenario.update != "frozen" else 5 * TOLERANCE
    points = corridor.sweep(scenario, densities=DENSITIES, tolerance=tolerance)
    cells = [", ".join(f"{name} {value}" for name, value in settings.items())]
    for method in METHODS:
        if unavailable(scenario, method):
            cells.append("")
            continue
        errors = [
            corridor.theory.flow(scenario.replace(density=s.density), method) / s.flow - 1 for s in points
        ]
        worst = np.argmax(np.abs(errors))
        cells.append(f"{100 * errors[worst]:+.2f} % ({DENSITIES[worst]})")
    return [*cells, f"{100 * max(point.flow_error / point.flow for point in points):.2f} %"]


def main():
    heading = ["Settings", *METHODS, "Noise"]
    print(f"| {' | '.join(heading)} |\n|{'---|' * len(heading)}")
    for settings in CASES:
        print(f"| {' | '.join(row(settings))} |", flush=True)


if __name__ == "__main__":
    main()
