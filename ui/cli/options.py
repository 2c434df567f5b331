"""The options that commands share, and how they print."""

import json
import math
import tomllib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any, get_args

import click

from corridor.errors import InputError
from corridor.files.scenario_file import load_scenario
from corridor.measure.pool import Progress
from corridor.presets import load_preset, preset_names
from corridor.scenario import Scenario, limits
from corridor.wording import one_line, settings_text

Handler = Callable[..., Any]
_LISTS = {
    "walls": ("X,LANE,ALONG,ACROSS", "Repeat it for more, or give a list of lists."),
    "groups": ("TABLE", """Such as '{share=0.5, direction="left"}'. Repeat it for more."""),
}

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of text.")
units_option = click.option(
    "--units",
    type=click.Choice(["cells", "real"]),
    default="cells",
    show_default=True,
    help="Cells and steps, or metres and seconds, in text, tables and plots.",
)


def _flag(name: str) -> Callable[[Handler], Handler]:
    field = Scenario.model_fields[name]
    text, (low, high) = str(field.description), limits(name)
    choices = [choice for choice in get_args(field.annotation) if isinstance(choice, str)]
    metavar = "NAME" if choices else "TEXT" if name == "title" else "NUMBER"
    if name in _LISTS:
        metavar, text = _LISTS[name][0], f"{text} {_LISTS[name][1]}"
    elif choices:
        text += f" One of {', '.join(choices)}."
    elif high is not None and name != "seed":
        text += f" From {low:,} to {high:,}."
    if name not in ("pedestrians", "seed", "title", "l_max", *_LISTS):
        text += f"  [default: {field.default}]"
    return click.option(
        f"--{name.replace('_', '-')}", name, metavar=metavar, help=text, multiple=name in _LISTS
    )


def _list_items(name: str, text: str) -> list[Any]:
    """One use of a list flag, written as JSON or TOML, with or without its brackets."""
    for parse in (json.loads, lambda t: tomllib.loads(f"v={t}")["v"], lambda t: json.loads(f"[{t}]")):
        with suppress(ValueError):
            value = parse(text)
            many = isinstance(value, list) and all(isinstance(item, list | dict) for item in value)
            return value if many else [value]
    raise InputError(f"Cannot read --{name} {text!r}. Expected {_LISTS[name][0]}. {_LISTS[name][1]}")


def _value(name: str, given: Any) -> Any:
    if name in _LISTS:
        return [item for text in given for item in _list_items(name, text)]
    if name == "title":
        return given.encode(errors="replace").decode()
    if name == "l_max" and given.lower() == "none":
        return None
    for kind in (int, float):
        with suppress(ValueError):
            return kind(given)
    return given.lower()


def scenario_options(
    *, file_argument: bool = True, default: Callable[[], Scenario] | None = None
) -> Callable[[Handler], Handler]:
    """Give a command the scenario flags, and hand it the result as `scenario`.

    Commands whose arguments are data files take `--scenario FILE` instead of an argument.
    Flags override the file, the preset or `default`.
    """

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def with_scenario(file: str | None, preset: str | None, **options: Any) -> Any:
            given = {name: options.pop(name) for name in Scenario.model_fields}
            changes = {name: _value(name, text) for name, text in given.items() if text not in (None, ())}
            if file is not None and preset is not None:
                raise InputError("Give a scenario file or --preset, not both.")
            if file is not None:
                scenario = load_scenario(file).replace(**changes)
            elif preset is not None:
                scenario = load_preset(preset).replace(**changes)
            else:
                scenario = default().replace(**changes) if default else Scenario(**changes)
            return handler(scenario=scenario, **options)

        options = [
            click.argument("file", required=False, metavar="[SCENARIO]")
            if file_argument
            else click.option("--scenario", "file", metavar="FILE", help="A scenario file."),
            click.option("--preset", metavar="NAME", help=f"One of {', '.join(preset_names())}."),
            *map(_flag, Scenario.model_fields),
        ]
        for option in reversed(options):
            option(with_scenario)
        return with_scenario

    return decorate


def _plain(value: Any) -> Any:
    """What JSON can hold: a scenario as its settings, and null for NaN."""
    if isinstance(value, Scenario):
        return value.model_dump(mode="json")
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def heading(scenario: Scenario, real: bool) -> list[str]:
    """The lines that a result begins with: the title, if there is one, and the settings."""
    return [*filter(None, [one_line(scenario.title)]), settings_text(scenario, real)]


def emit(as_json: bool, data: dict[str, Any], lines: Iterable[str]) -> None:
    """Print the result as JSON, or as text followed by the `warnings` in `data`."""
    if as_json:
        click.echo(json.dumps(_plain(data)))
    else:
        click.echo("\n".join([*lines, *(f"Note: {warning}" for warning in data.get("warnings", ()))]))


@contextmanager
def progress_bar(unit: str) -> Iterator[Progress]:
    """A bar on standard error, once the work has taken a second."""
    from tqdm import tqdm

    with tqdm(unit=f" {unit}", delay=1, leave=False, disable=None) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
