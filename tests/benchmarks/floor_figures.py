"""Prints the measured figures of docs/floor-model.md: python -m tests.benchmarks.floor_figures"""

import numpy as np

from corridor.measure.pool import run_all
from corridor.model.floor.engine import FloorEngine
from corridor.model.layout import door_walls
from corridor.presets import load_preset
from corridor.scenario import Scenario

SEEDS = range(16)
WARMUP = STEPS = 2000


def steady(scenario, counter):
    """The counter's rise per step after a warm-up, for each seed."""

    def measure(seed):
        engine = FloorEngine(scenario, seed)
        engine.advance(WARMUP)
        before = counter(engine)
        engine.advance(STEPS)
        return (counter(engine) - before) / STEPS

    return np.array(run_all(lambda seed, _: measure(seed), SEEDS))


def error(values):
    return values.std(ddof=1) / np.sqrt(len(values))


def table(title, head, rows):
    print(f"\n{title}\n")
    for row in (head, ["---"] * len(head), *rows):
        print(f"| {' | '.join(row)} |")


def door_flows():
    hall = load_preset("weidmann").replace(width=12, length=40, ends="open", inflow=1)
    chances, rows, errors = (0, 0.5, 1), [], []
    for place, x in (("exit", 39), ("inner wall", 25)):
        for cells in (2, 3):
            metres, walls = cells * hall.cell_size, door_walls(hall, x, cells)
            flows = [
                steady(hall.replace(walls=walls, lane_change=chance), lambda engine: engine.exit_use.sum())
                / (metres * hall.step_duration)
                for chance in chances
            ]
            errors += map(error, flows)
            rows.append([f"{metres:.2f} m, {place}", *(f"{flow.mean():.2f}" for flow in flows)])
    title = f"Door flow in persons/(m·s); standard errors up to {max(errors):.3f}"
    table(title, ["Door", *(f"`lane_change` {chance:g}" for chance in chances)], rows)


def lane_changing():
    crowds = [(Scenario(), (0.3, 0.5, 0.6, 0.8)), (Scenario(p=0.5), (0.3, 0.5, 0.8))]
    crowds.append((load_preset("weidmann"), (0.1, 0.2, 0.35, 0.6, 0.8)))
    chances, rows, errors = (0.1, 0.5, 1), [], []
    for crowd, densities in crowds:
        for density in densities:
            cells = crowd.width * crowd.length
            kept, *changing = (
                steady(crowd.replace(density=density, lane_change=chance), lambda engine: engine.moved)
                / cells
                for chance in (0, *chances)
            )
            changes = [100 * (flow - kept) / kept.mean() for flow in changing]
            errors += map(error, changes)
            setting = [f"{crowd.p:g}, {crowd.v_max}", f"{density:g}", f"{kept.mean():.3f}"]
            rows.append([*setting, *(f"{change.mean():+.1f} %" for change in changes)])
    title = f"Change of flow with lane changing, 10 × 100 cells; standard errors up to {max(errors):.1f} %"
    table(
        title,
        ["p, v_max", "ρ", "J in kept lanes", *(f"`lane_change` {chance:g}" for chance in chances)],
        rows,
    )


if __name__ == "__main__":
    door_flows()
    lane_changing()
