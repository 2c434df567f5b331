"""A flag for every setting of the scenario."""

import json
import re
import tomllib
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from functools import partial, wraps
from pathlib import Path
from typing import Any, get_args

import click

from corridor.errors import InputError
from corridor.files.kinds import Kind, require
from corridor.files.scenario_file import load_beside, open_scenario
from corridor.files.typed_settings import TYPED_SETTINGS, TypedFloat, check_typed
from corridor.presets import load_preset, preset_names
from corridor.scenario import Scenario
from corridor.scenario.facts import ENGINES_OF_RULE, facts_in
from corridor.scenario.variants import with_rule
from corridor.scenario.variation import number_or_word
from ui.cli.output import note_on_input

Handler = Callable[..., Any]
_LISTS = {
    "walls": ("X,LANE,ALONG,ACROSS", "Repeat it for more, or give a list of lists."),
    "groups": ("TABLE", """Such as '{share=0.5, direction="left"}'. Repeat it for more."""),
    "doors": (
        "TABLE",
        "Such as '{x=19, lane=6, width_m=1.0}', also with name, closes_at, max_flow, exit or area. "
        "Repeat it for more.",
    ),
}
_METAVARS = {"title": "TEXT", "pre_movement": "A,B"}
_BESIDE = click.option(
    "--beside",
    metavar="FILE|PRESET",
    help="A second scenario, B, to compare with; the other flags change only A. "
    "An export of two brings its own B, which 'none' leaves out.",
)


def with_options(handler: Handler, options: Sequence[Callable[[Handler], Handler]]) -> Handler:
    """Add click's options to a command, in the order in which its help lists them."""
    for option in reversed(options):
        option(handler)
    return handler


def _flag(name: str) -> Callable[[Handler], Handler]:
    """Make the option for a setting, with its description, choices, range and default as the help."""
    field = Scenario.model_fields[name]
    text, (low, high) = str(field.description), facts_in(Scenario)[name].limits
    choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
    metavar = "NAME" if choices else _METAVARS.get(name, "NUMBER")
    if name in _LISTS:
        metavar, text = _LISTS[name][0], f"{text} {_LISTS[name][1]}"
    elif choices:
        text += f" One of {', '.join(choices)}."
    elif high is not None and name != "seed":
        text += f" From {low:,} to {high:,}."
    if name not in ("pedestrians", "seed", "l_max", *_METAVARS, *_LISTS):
        text += f"  [default: {field.default}]"
    return click.option(
        f"--{name.replace('_', '-')}", name, metavar=metavar, help=text, multiple=name in _LISTS
    )


def _list_items(name: str, text: str) -> list[Any]:
    """Parse one use of a list flag, written as JSON or TOML, with or without its brackets."""
    from_json, from_toml = (partial(parse, parse_float=TypedFloat) for parse in (json.loads, tomllib.loads))
    for parse in (from_json, lambda t: from_toml(f"v={t}")["v"], lambda t: from_json(f"[{t}]")):
        with suppress(ValueError, RecursionError):
            value = parse(text)
            many = isinstance(value, list) and all(isinstance(item, list | dict) for item in value)
            return list(value) if many else [value]
    raise InputError(f"Cannot read --{name} {text!r}. Expected {_LISTS[name][0]}. {_LISTS[name][1]}")


def _value(name: str, given: Any) -> Any:
    """Turn what was typed after a flag into the value of its setting."""
    if name in _LISTS:
        return [item for text in given for item in _list_items(name, text)]
    if name == "title":
        return given.encode(errors="replace").decode()
    if name == "pre_movement":
        times = [number_or_word(part, TypedFloat) for part in re.split(r"[,:\s]+", given.strip("[]() "))]
        return times * 2 if len(times) == 1 else times
    if name == "l_max" and given.lower() == "none":
        return None
    return number_or_word(given, TypedFloat)


def _open(file: str) -> Scenario:
    """Load a scenario file, and keep its notes for the output."""
    require(file, Kind.SCENARIO)
    scenario, notes = open_scenario(file)
    note_on_input(notes)
    return scenario


def _base(file: str | None, preset: str | None, default: Callable[[], Scenario] | None) -> Scenario | None:
    """Load the scenario that the flags change."""
    if file is not None and preset is not None:
        raise InputError("Give a scenario file or --preset, not both.")
    if file is not None:
        return _open(file)
    if preset is not None:
        return load_preset(preset)
    return default() if default else None


def _second_scenario(name: str | None, first_file: str | None) -> Scenario | None:
    """Load the file or preset that `--beside` names, or else the second scenario of the first file."""
    if name is None:
        return load_beside(first_file) if first_file else None
    if name.lower() == "none":
        return None
    is_bare_word = not Path(name).suffix and Path(name).name == name
    return load_preset(name) if is_bare_word and not Path(name).is_file() else _open(name)


def scenario_options(
    *,
    file_argument: bool = True,
    default: Callable[[], Scenario] | None = None,
    without: Collection[str] = (),
    beside: bool = False,
) -> Callable[[Handler], Handler]:
    """Give a command the scenario flags, and hand it the result as `scenario`.

    Commands whose arguments are data files take `--scenario FILE` instead of an argument.
    Flags override the file, the preset or `default`. The settings in `without` get no flag.
    With `beside`, the command also gets a second scenario of that name, or None.
    """
    names = [name for name in TYPED_SETTINGS if name not in without]

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def with_scenario(file: str | None, preset: str | None, **options: Any) -> Any:
            given = {name: options.pop(name) for name in names}
            changes = {name: _value(name, text) for name, text in given.items() if text not in (None, ())}
            base = _base(file, preset, default)
            if base and not (file or preset) and changes.get("rule") in ENGINES_OF_RULE:
                base = with_rule(base, changes["rule"])[0]  # the user did not choose this gait
            check_typed(changes, base)
            scenario = base.replace(**changes) if base else Scenario(**changes)
            if beside:
                options["beside"] = _second_scenario(options["beside"], file)
            return handler(scenario=scenario, **options)

        options = [
            click.argument("file", required=False, metavar="[SCENARIO]")
            if file_argument
            else click.option("--scenario", "file", metavar="FILE", help="A scenario file."),
            click.option("--preset", metavar="NAME", help=f"One of {', '.join(preset_names())}."),
            *map(_flag, names),
        ]
        return with_options(with_scenario, [*options, _BESIDE] if beside else options)

    return decorate
