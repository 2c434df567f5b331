"""Small calls that between them use every kernel, so that all are compiled and cached."""

from collections.abc import Callable
from functools import partial

from corridor.measure.clearing import seed_of
from corridor.measure.moment import Detail
from corridor.measure.story import story_watch, tell_story
from corridor.measure.timeline import Timeline
from corridor.model.lanes.engine import LONG_LANE, LaneEngine
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.views.floor import raster


def _step(scenario: Scenario) -> None:
    make_engine(scenario).advance(1)


def _look_at_lanes() -> None:
    engine = LaneEngine(Scenario(), 0)
    engine.gaps()
    engine.turns(0)


def _explain_a_step(scenario: Scenario) -> None:
    tell_story(Timeline(scenario).at(1, Detail(story_watch(0))), 0)


# The likeliest needs come first. The default step comes late, as the window compiles that itself meanwhile.
KERNEL_USES: dict[str, Callable[[], object]] = {
    "pictures": raster.warm_up,
    "tabs": _look_at_lanes,
    "walls": partial(_step, load_preset("pillar")),
    "real walking": partial(_step, load_preset("hall")),
    "the default step": partial(_step, Scenario()),
    "many runs": partial(seed_of, Scenario(), 1),
    "other updates": partial(_explain_a_step, Scenario(update="random-sequential")),
    "a long lane": partial(_step, Scenario(width=1, length=2 * LONG_LANE, density=0.75)),
}
