"""The flags that commands share, and how they print: text or JSON, tables, notes and progress."""

import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import click

from corridor.errors import Message, Progress
from corridor.measure import DEFAULT_RUNS
from corridor.scenario import Scenario
from corridor.scenario.wording import one_line, settings_text

JSON_FLAG = click.Option(["--json"], is_flag=True, help="Print one JSON object instead of text.")
units_option = click.option(
    "--units",
    type=click.Choice(["cells", "real"]),
    default="cells",
    show_default=True,
    help="Cells and steps, or metres and seconds, in text, tables and plots.",
)
jobs_option = click.option("--jobs", type=int, help="Threads to use.  [default: one per core]")
runs_option = click.option(
    "--runs", default=DEFAULT_RUNS, show_default=True, help="Evacuations, each from a new placement."
)


def _plain(value: Any) -> Any:
    """The value as JSON can hold it: a scenario as its settings, a message as text, and null for NaN."""
    if isinstance(value, Scenario):
        return value.model_dump(mode="json")
    if isinstance(value, Message):
        return str(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    return None if isinstance(value, float) and not math.isfinite(value) else value


def heading(scenario: Scenario, si_units: bool) -> list[str]:
    """The lines that a result begins with: the title, if there is one, and the settings."""
    return [*filter(None, [one_line(scenario.title)]), settings_text(scenario, si_units)]


def table(rows: Sequence[Sequence[str]], named: bool = False) -> Iterator[str]:
    """Rows in columns, flush right. If they are `named`, the first column is flush left."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        yield "  ".join(map(str.rjust, [first.ljust(widths[0]) if named else first, *others], widths))


def note_on_input(notes: Iterable[Message] = ()) -> list[Message]:
    """Keep notes on the command's input for `emit`, and return all so far."""
    kept: list[Message] = click.get_current_context().meta.setdefault("notes on input", [])
    kept += notes
    return kept


def emit(data: dict[str, Any], lines: Iterable[str]) -> None:
    """Print the result as text followed by the `warnings` in `data`, or with `--json` as JSON."""
    if notes := note_on_input():
        data = data | {"warnings": [*notes, *data.get("warnings", ())]}
    if click.get_current_context().meta.get("as json"):
        click.echo(json.dumps(_plain(data)))
    else:
        click.echo("\n".join([*lines, *(f"Note: {warning}" for warning in data.get("warnings", ()))]))


@contextmanager
def progress_bar(unit: str) -> Iterator[Progress]:
    """Show a bar on standard error, once the work has taken a second."""
    from tqdm import tqdm

    on_terminal = sys.stderr is not None and sys.stderr.isatty()
    with tqdm(unit=f" {unit}", delay=1, leave=False, disable=not on_terminal) as bar:

        def show(done: int, total: int) -> None:
            bar.total = total
            bar.update(done - bar.n)

        yield show
