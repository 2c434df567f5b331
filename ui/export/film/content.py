"""What one frame of a clip holds. None of it is painted yet, so any thread may make it."""

from dataclasses import dataclass
from typing import NamedTuple

from corridor.measure.story import Story
from ui.views.chart import Chart
from ui.views.floor.picture import FloorScene


class Readout(NamedTuple):
    """A number in large type, under its name."""

    name: str
    value: str
    colour: str = "ink"


class Footnote(NamedTuple):
    """A paragraph at the foot of the frame."""

    text: str
    colour: str = "muted"
    size: float = 11
    bold: bool = False


@dataclass(frozen=True, eq=False)
class FrameContent:
    """The floors, plots and texts of one frame."""

    scenes: tuple[FloorScene, ...]
    plots: tuple[Chart | Story, ...] = ()
    """One chart, or each run's step turn by turn."""
    floors_first: bool = False
    """Whether the floors get all the room they can, and the plot only what is left."""
    headline: str = ""
    """The present value of a tour. It takes the title's place, and the title moves to the right."""
    title: str = ""
    readouts: tuple[Readout, ...] = ()
    footnotes: tuple[Footnote, ...] = ()
    clock: str = ""
    """In small type, beside the last footnote."""
