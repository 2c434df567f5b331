"""No setting is passed over in silence where scenarios are described or stored."""

import pytest

from corridor import Scenario
from corridor.files.record import stored_settings
from corridor.safety.labels import labels
from corridor.scenario.settings import belongs_to
from corridor.scenario.variation import usual_paths
from corridor.scenario.wording import settings_text

NOT_NUMBERS = {
    "l_max": 2,
    "pre_movement": [0, 5],
    "rule": "walk",
    "update": "parallel",
    "start": "jam",
    "exit_choice": "nearest",
    "ends": "open",
    "walls": [[3, 0, 1, 2]],
    "doors": [{"x": 3, "lane": -1, "width_m": 1}],
    "groups": [{}, {}],
}
NOT_STUDIED = {"seed", "cell_size", "step_duration"}


@pytest.mark.parametrize("name", [name for name in Scenario.model_fields if name not in ("title", "drawing")])
def test_captions_labels_and_studies_know_the_setting(name):
    ends = "open" if name in ("inflow", "outflow") else "periodic"
    a = Scenario(seed=4, ends=ends, rule="hop" if belongs_to("hop", name) else "walk")
    value = getattr(a, name)
    other = NOT_NUMBERS.get(name) or (value + 1 if isinstance(value, int) else 0.9 * value or 0.5)
    b = a.replace(**{name: other})
    assert settings_text(a, True) != settings_text(b, True)
    assert len(set(labels(a, b))) == 2
    offered = name in usual_paths(a) or name in NOT_NUMBERS.keys() | NOT_STUDIED
    assert offered


def test_a_record_has_only_the_settings_of_its_format():
    first = "width length density p v_max update start seed title cell_size step_duration lane_change"
    first += " ends inflow outflow walls groups format"
    second = set(first.split()) - {"p", "v_max", "update"}
    second |= {"rule", "free_speed", "speed_spread", "time_gap", "pre_movement", "doors"}
    hop, walk = (stored_settings(Scenario(rule=rule)) for rule in ("hop", "walk"))
    assert (hop["format"], set(hop), walk["format"], set(walk)) == (1, set(first.split()), 2, second)
