"""What is noted for measurements and pictures. None of it acts back on the run."""

import math

from corridor.model.jit import inlined
from corridor.model.walk.records import DLANE, DX, LENGTH, NONE, Counts, Crowd, Floor, Record

PACE_MEMORY_S = 1.5
"""The time over which the speed that colours a person is averaged."""


@inlined
def count_visits(floor: Floor, crowd: Crowd, counts: Counts) -> None:
    for row in range(crowd.totals[0].rows):
        cell = floor.cells[crowd.people[row].cell]
        counts.visits[cell.lane, cell.x] += 1


@inlined
def count_move(floor: Floor, counts: Counts, person: Record, move: int) -> None:
    """The way gained counts along the corridor, or for those who head for an exit along their heading."""
    cell, direction = floor.cells[person.cell], floor.directions[person.way]
    onward = DX[move] * direction if direction else abs(DX[move])
    edge = cell.x + (DX[move] > 0)
    counts.crossings[edge] += onward
    if floor.laps > 1 and edge in (0, floor.length):  # a ring's two ends are one line
        counts.crossings[floor.length - edge] += onward
    counts.lane_moved[cell.lane] += onward if direction else _along_heading(person, move)


@inlined
def _along_heading(person: Record, move: int) -> float:
    heading = person.heading
    return (
        0.0 if heading == NONE else (DX[move] * DX[heading] + DLANE[move] * DLANE[heading]) / LENGTH[heading]
    )


@inlined
def update_picture(floor: Floor, person: Record, now: float) -> None:
    """Draw a person as far along their move as its time has run."""
    if person.move == NONE:
        return
    done = min((now - person.began) / (person.arrives - person.began), 1)
    along = done if person.exit != NONE else done - 1
    off_x, off_lane = along * DX[person.move], along * DLANE[person.move]
    person.dx, person.dlane = off_x - person.off_x, off_lane - person.off_lane
    person.off_x, person.off_lane = off_x, off_lane
    walked = math.sqrt(person.dx**2 + person.dlane**2)
    person.pace += (walked - person.pace) * min(floor.step_duration / PACE_MEMORY_S, 1)
