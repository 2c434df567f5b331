"""The runs of the presets that came with the walk rule. Once released, `walk_pins.json` is never renewed."""

import json
from pathlib import Path

import pytest

from corridor.presets import load_preset
from tests.released.cases import fingerprints

PINS = json.loads(Path(__file__).with_name("walk_pins.json").read_text())


@pytest.mark.parametrize("name", PINS)
def test_presets_run_as_pinned(name):
    assert fingerprints(load_preset(name)) == PINS[name]
