"""Small calls that between them use every kernel, so that all are compiled and cached."""

from corridor.measure.clearing import seed_of
from corridor.measure.moment import Detail
from corridor.measure.story import story_of, story_watch
from corridor.measure.timeline import Timeline
from corridor.model.lanes.engine import LONG_LANE, LaneEngine
from corridor.model.simulation import make_engine
from corridor.presets import load_preset
from corridor.scenario import Scenario
from ui.views.floor import raster


def use_every_kernel() -> None:
    """Make each call once, the likeliest needs first."""
    raster.warm_up()
    lanes = LaneEngine(Scenario(), 0)
    lanes.advance(1)
    lanes.blocked()
    lanes.turns(0)
    seed_of(Scenario(), 1)
    for preset in ("hall", "pillar"):
        make_engine(load_preset(preset)).advance(1)
    in_random_order = Timeline(Scenario(update="random-sequential"))
    story_of(in_random_order.at(1, Detail(story_watch(0))), 0)
    make_engine(Scenario(width=1, length=2 * LONG_LANE, density=0.75)).advance(1)
