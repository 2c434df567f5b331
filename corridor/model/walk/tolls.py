"""How people choose their doors: by the walk plus the wait.

Everyone's route is played through on paper, which forecasts the wait at each gate. Where two routes part,
at the border between the cells that lead to different gates, both should then take equally long. If one
is slower, the tolls on it rise and those on the other fall, which moves the border. Small differences are
left alone, so that people keep to the queue that they have chosen.
"""

import heapq

import numpy as np
from numpy.typing import NDArray

from corridor.model.jit import allocating, inlined
from corridor.model.walk.records import DOWN, NONE, RIGHT, Record, WalkFloor, WalkState
from corridor.model.walk.routes import HIGHEST_TOLL, MEMORY_S, find_routes, gate_at, place_after, place_of

REROUTE_S = 2.0
"""The time between two searches."""
FIRST_ROUNDS, LATER_ROUNDS = 20, 2
"""The most adjustments of the tolls at the start or when a door has closed, and at other searches."""
TOLERANCE_S, TOLERANCE_SHARE = 2.0, 0.05
"""No one changes doors to save less than this time and this share of the wait."""
FIRST_CHANGE_S, LEAST_CHANGE_S, GROWTH = 2.0, 0.1, 1.5
"""A toll's change grows while it keeps its direction, and halves when it turns."""
APPROACH_S = 0.04
"""Added to each headway in the forecast. A crowd seldom fills the whole of a wide gate."""
SOON_S = 10.0
"""Those who start within this time count in the forecast."""
_Arrival = tuple[float, np.int64, np.int64]  # time, goal and place


@allocating
def update_routes(floor: WalkFloor, state: WalkState, step: int) -> None:
    """Search anew before a step: at the start, when a door has closed, and every `REROUTE_S`."""
    now, before = step * floor.step_duration, (step - 1) * floor.step_duration
    closed = _close_doors(floor, state, now)
    seconds = REROUTE_S * (now // REROUTE_S - before // REROUTE_S)
    if not (closed or (seconds and state.totals[0].count)):
        return
    kept = np.exp(-seconds / MEMORY_S)
    for spot in state.spots:  # crowding fades from memory
        spot.queueing *= kept
        spot.use *= kept
    for goal in range(len(floor.goals)):
        if closed and floor.goals[goal].nearest:
            find_routes(floor, state, goal, np.bool_(True))
        if closed or step:
            find_routes(floor, state, goal, np.bool_(False))
    if len(floor.gates) < 2:
        return
    for _ in range(FIRST_ROUNDS if closed or not step else LATER_ROUNDS):
        waits, settled = _forecast_waits(floor, state, now), True
        for goal in range(len(floor.goals)):
            if not floor.goals[goal].nearest and _adjust_tolls(floor, state, goal, waits):
                find_routes(floor, state, goal, np.bool_(False))
                settled = False
        if settled:
            break


@inlined
def _close_doors(floor: WalkFloor, state: WalkState, now: float) -> bool:
    """Make the toll of each door infinite once it has closed. Returns whether one just has."""
    closed = False
    for door in range(floor.doors):
        if floor.gates[door].closes_at <= now and state.tolls[0, door].cells != np.inf:
            closed = True
            for goal in range(len(floor.goals)):
                state.tolls[goal, door].cells = np.inf
    return closed


@allocating
def _forecast_waits(floor: WalkFloor, state: WalkState, now: float) -> NDArray[np.float64]:
    """The longest that anyone would stand at each gate, if all kept to their routes.

    In order of time, each gate lets its arrivals through one headway apart, and sends them on to the next.
    """
    waits, free = np.zeros(len(floor.gates)), np.zeros(len(floor.gates))
    arrivals = [
        _next_arrival(floor, state, person.goal, place_of(floor, person.cell), max(person.arrives - now, 0.0))
        for person in state.people[: state.totals[0].rows]
        if person.exit == NONE and person.arrives < now + SOON_S
    ]
    heapq.heapify(arrivals)
    while arrivals and arrivals[0][0] < np.inf:
        time, goal, place = arrivals[0]
        gate = gate_at(floor, place)
        passes = max(free[gate], time)
        free[gate] = passes + floor.gates[gate].headway + APPROACH_S
        waits[gate] = max(waits[gate], passes - time)
        heapq.heapreplace(arrivals, _next_arrival(floor, state, goal, place, passes))
    return waits


@inlined
def _next_arrival(floor: WalkFloor, state: WalkState, goal: int, place: int, time: float) -> _Arrival:
    """When and where someone who leaves a place at that time enters their next gate; never, if none comes."""
    route, walk = state.routes[goal, place], np.inf
    if route.via != NONE and route.distance < np.inf:
        walk = (route.length - state.routes[goal, route.via].length) / floor.mean_speed
    return time + walk, np.int64(goal), np.int64(route.via)


@allocating
def _adjust_tolls(floor: WalkFloor, state: WalkState, goal: int, waits: NDArray[np.float64]) -> bool:
    """Move each of a goal's tolls one step towards balance. Returns whether any has changed."""
    losses, changed = _losses(floor, state, goal, waits), False
    for gate in range(len(floor.gates)):
        toll = state.tolls[goal, gate]
        if toll.cells == np.inf:
            continue
        seconds, tolerance = toll.cells / floor.mean_speed, TOLERANCE_S + TOLERANCE_SHARE * waits[gate]
        excess = min(losses[gate], waits[gate] - seconds)  # a toll should not stay above the wait
        if excess > tolerance or (excess < -tolerance and seconds > 0):
            _change_toll(floor, toll, excess)
            changed = True
    return changed


@inlined
def _change_toll(floor: WalkFloor, toll: Record, excess: float) -> None:
    """Change a toll in the direction of `excess`, and by at most half of it: the rival's changes too."""
    if not toll.change:
        size = FIRST_CHANGE_S
    elif toll.change * excess > 0:
        size = abs(toll.change) * GROWTH
    else:
        size = max(abs(toll.change) / 2, LEAST_CHANGE_S)
    toll.change = np.sign(excess) * min(size, abs(excess) / 2)
    toll.cells = min(max(toll.cells + toll.change * floor.mean_speed, 0.0), HIGHEST_TOLL)


@allocating
def _losses(floor: WalkFloor, state: WalkState, goal: int, waits: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each gate, how much longer a route through it takes than the route just across the border.

    It is a mean along all borders, and 0 for a gate that has no rival.
    """
    routes = state.routes[goal]
    sums, borders = np.zeros(len(floor.gates)), np.zeros(len(floor.gates))
    for here in range(place_of(floor, 0), place_of(floor, len(floor.cells))):
        if routes[here].distance == np.inf:
            continue
        for move in (RIGHT, DOWN):
            there = place_after(floor, here, move)
            if there == NONE or not _routes_part(floor, routes, here, there):
                continue
            loss = _time_out(floor, routes, waits, here) - _time_out(floor, routes, waits, there)
            for place, its_loss in ((routes[here].via, loss), (routes[there].via, -loss)):
                while place != NONE:
                    sums[gate_at(floor, place)] += its_loss
                    borders[gate_at(floor, place)] += 1
                    place = routes[place].via
    return sums / np.maximum(borders, 1)


@inlined
def _routes_part(floor: WalkFloor, routes: NDArray, here: int, there: int) -> bool:
    """Whether two neighbours head for different gates, and not because one of them is in the other's."""
    ours, theirs = gate_at(floor, routes[here].via), gate_at(floor, routes[there].via)
    if ours == theirs or routes[there].distance == np.inf:
        return False
    we_follow = ours != NONE and ours == gate_at(floor, there)
    they_follow = theirs != NONE and theirs == gate_at(floor, here)
    return not (we_follow or they_follow)


@inlined
def _time_out(floor: WalkFloor, routes: NDArray, waits: NDArray[np.float64], place: int) -> float:
    """The seconds that the route from a place takes: its walk, and the waits at its gates."""
    seconds, via = routes[place].length / floor.mean_speed, routes[place].via
    while via != NONE:
        seconds += waits[gate_at(floor, via)]
        via = routes[via].via
    return seconds
