"""The scenarios that ship with the program.

A file's leading comment has the lines `question:`, `use:` and `order:`, and then says what to watch for.
"""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import takewhile

from corridor.errors import InputError, suggestion
from corridor.files.scenario_file import parse_scenario
from corridor.scenario import Scenario

USES = {"safety": "Safety", "exploring": "Exploring", "paper": "The paper's figures"}
"""The heading of each group of presets."""
FIGURES: dict[str, dict[str, tuple[str, dict]]] = {
    "2": {"p = 1": ("figure-2", {}), "p = 0.5": ("figure-2", {"p": 0.5})},
    "4": {
        "l_max = 1": ("figure-4", {"l_max": 1}),
        "l_max = 2": ("figure-4", {}),
        "l_max = ∞": ("figure-4", {"l_max": None}),
    },
    "5": {"(a) W = 10, L = 100": ("figure-5a", {}), "(b) v_max = 3": ("figure-5b", {})},
}
"""The curves of each of the paper's figures, by their labels: a preset, and the changes to it."""


@dataclass(frozen=True)
class PresetNotes:
    """What the gallery says about a preset, and where it stands there."""

    name: str
    question: str
    use: str
    order: int
    watch: str


def preset_names() -> list[str]:
    return sorted(f.name.removesuffix(".toml") for f in files(__name__).iterdir() if f.name.endswith(".toml"))


def _text(name: str) -> str:
    if name.lower() not in preset_names():
        raise InputError(f"There is no preset {name!r}. {suggestion(name, preset_names())}")
    return files(__name__).joinpath(f"{name.lower()}.toml").read_text(encoding="utf-8")


def load_preset(name: str) -> Scenario:
    return parse_scenario(_text(name))


@cache
def preset_titles() -> frozenset[str]:
    return frozenset(load_preset(name).title for name in preset_names())


def describe_preset(name: str) -> PresetNotes:
    """Read the notes from the preset's leading comment."""
    lines = takewhile(lambda line: line.startswith("#"), _text(name).splitlines())
    comment = [line.lstrip("# ") for line in lines]
    question, use, order = (line.split(": ", 1)[1] for line in comment[:3])
    return PresetNotes(name.lower(), question, use, int(order), " ".join(comment[3:]))


def gallery() -> list[PresetNotes]:
    """Every preset, in the order of menus."""
    return sorted(map(describe_preset, preset_names()), key=lambda notes: notes.order)


def companions(preset: str) -> list[Scenario]:
    """The other curves of the figure that a preset stands for."""
    curves = [curve for figure in FIGURES.values() for curve in figure.values()]
    return [load_preset(name).replace(**changes) for name, changes in curves if name == preset and changes]
