"""The scenarios that ship with the program. A file's leading comment says what to watch for."""

from importlib.resources import files
from itertools import takewhile

from corridor.errors import InputError, suggestion
from corridor.files.scenario_file import parse_scenario
from corridor.scenario import Scenario


def preset_names() -> list[str]:
    return sorted(f.name.removesuffix(".toml") for f in files(__name__).iterdir() if f.name.endswith(".toml"))


def _text(name: str) -> str:
    if name.lower() not in preset_names():
        raise InputError(f"There is no preset {name!r}. {suggestion(name, preset_names())}")
    return files(__name__).joinpath(f"{name.lower()}.toml").read_text(encoding="utf-8")


def load_preset(name: str) -> Scenario:
    return parse_scenario(_text(name))


def what_to_watch(name: str) -> str:
    comment = takewhile(lambda line: line.startswith("#"), _text(name).splitlines())
    return " ".join(line.lstrip("# ") for line in comment)
