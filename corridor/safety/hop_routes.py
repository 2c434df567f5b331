"""Layouts in which the hop rule's times are not those of real people.

A sidestep takes a whole turn and gains one cell, so hopping people are slow across the lanes and through
doors in side walls. And they take the shortest way, whatever its queue. To see whether either matters,
each group is sent through once on its own, with no lane changes but those that the way demands.
"""

import numpy as np

from corridor.errors import Stop
from corridor.model.simulation import make_engine
from corridor.safety.cuts.network import MOST_BLOCKS, Network
from corridor.safety.cuts.search import Passage, governing_cut, passages_of
from corridor.scenario import Group, Scenario, empties, groups_of
from corridor.scenario.groups import starting_area

_MOST_WALKERS, _MOST_STEPS = 200, 2000
# The way to a door in the middle of a square room's end wall runs 0.3 across; to one in its corner, 0.5.
_MUCH_ACROSS = 0.4
_FAR_ACROSS_M = 5.0
_ONE_SIDED_M = 1.5  # a door far from the middle is fed from one side only, and takes a third longer
_SIDEWAYS_FLOW = 1 / 3  # of the flow along the lanes
_NOTICEABLY_LONGER = 1.3
_QUEUE = 20  # fewer people form no queue worth avoiding


def route_faults(scenario: Scenario, stop: Stop) -> tuple[bool, bool]:
    """Whether the routes run much across the lanes, and whether an opening gets too little use."""
    has_walkers_and_walls = scenario.walls and (scenario.pedestrians or scenario.inflow)
    if not has_walkers_and_walls or not (groups := _groups_passing_through(scenario)):
        return False, False
    floor = scenario.replace(
        ends="open", inflow=0, outflow=1, p=1, v_max=1, lane_change=0, groups=groups, pedestrians=0, seed=0
    )
    sideways_bottleneck, passages = _bottleneck(floor.replace(density=1), stop)
    runs_across, use = zip(*(_send_through(floor, group, passages, stop) for group in groups), strict=True)
    across = sideways_bottleneck or any(runs_across)
    if len(passages) < 2 or not (scenario.inflow or scenario.pedestrians >= _QUEUE):
        return across, False
    # Does the busiest passage take noticeably more people than its width is due?
    people = np.dot([group.share for group in groups], use)
    widths = np.array([passage.clear for passage in passages])
    return across, bool((people / widths).max() > _NOTICEABLY_LONGER * people.sum() / widths.sum())


def _groups_passing_through(scenario: Scenario) -> list[Group]:
    """The groups, starting where their way begins: in a ring or with inflow, at the far end."""
    groups = []
    for group in groups_of(scenario):
        entrance = (0 if group.direction == "right" else scenario.length - 1, 0, 1, scenario.width)
        areas = group.rectangles if empties(scenario) else (entrance,)
        groups.append(Group(share=group.share, direction=group.direction, areas=areas))
    return [group for group in groups if group.share and starting_area(scenario, group).any()]


def _send_through(floor: Scenario, group: Group, passages: list[Passage], stop: Stop) -> tuple[bool, list]:
    """Whether a group's way runs much across the lanes, and the share of it that uses each passage."""
    walkers = min(int(starting_area(floor, group).sum()), _MOST_WALKERS)
    engine = make_engine(floor.replace(groups=[group], pedestrians=walkers))
    steps = []
    while engine.count and engine.time < min(4 * (floor.length + floor.width + walkers), _MOST_STEPS):
        engine.advance(1, stop)
        for people in filter(None, [engine.people(), engine.leaving()]):
            steps.append([people.x, people.lane, people.dx, people.dlane])
    x, lane, dx, dlane = np.concatenate(steps, axis=1)
    moved = (dx != 0) | (dlane != 0)
    sidesteps, metres_each = np.count_nonzero(dlane), floor.cell_size / walkers
    runs_across = bool(
        sidesteps > _MUCH_ACROSS * np.count_nonzero(moved)
        or sidesteps * metres_each > _FAR_ACROSS_M
        or abs(dlane.sum()) * metres_each > _ONE_SIDED_M
    )
    x, lane = (x + 0.5 - dx / 2)[moved], (lane + 0.5 - dlane / 2)[moved]  # the middle of each move
    boxes = [passage.box for passage in passages]
    inside = [(x0 <= x) & (x <= x1) & (lane0 <= lane) & (lane <= lane1) for x0, x1, lane0, lane1 in boxes]
    return runs_across, [np.count_nonzero(moves) / walkers for moves in inside]


def _bottleneck(floor: Scenario, stop: Stop) -> tuple[bool, list[Passage]]:
    """Whether slow sidesteps make a bottleneck tighter than the real one, and the real one's passages."""
    network = Network(floor)
    if network.free.sum() > MOST_BLOCKS:
        return False, []
    gaps = network.gaps()
    gaps["flow"] = gaps["clear"]
    streams = network.streams(gaps)
    real = governing_cut(gaps, streams, stop)
    gaps["flow"][~gaps["is_forward"]] *= _SIDEWAYS_FLOW
    hopping = governing_cut(gaps, streams, stop)
    return hopping.seconds > _NOTICEABLY_LONGER * real.seconds, passages_of(network, real)
