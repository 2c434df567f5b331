"""The layout of `--help`: examples first, then the options under headings."""

import click

from corridor.scenario import Scenario
from corridor.scenario.settings import belongs_to, settings_about
from ui.cli.commands import WINDOW, load_command
from ui.cli.examples import COMMANDS_BY_USE, EXAMPLES

_OWN, _SOURCE = "Options", "Scenario to start from, which the flags below change"
_TOPICS = {"run": "Corridor", "crowd": "Crowd", "situation": "Ends and walls", "gait": "Rule and scale"}
_RULES = {"hop": "Hop rule, the paper's", "walk": "Walk rule, for real crowds (--rule walk)"}
_SUMMARY_LENGTH = 120


def _heading(name: str | None) -> str:
    if name not in Scenario.model_fields:
        return _SOURCE if name in ("file", "preset") else _OWN
    by_rule = [heading for rule, heading in _RULES.items() if belongs_to(rule, name)]
    by_topic = [heading for topic, heading in _TOPICS.items() if name in settings_about(topic)]
    return by_rule[0] if len(by_rule) == 1 else by_topic[0]


def _write_commands(formatter: click.HelpFormatter) -> None:
    width = max(len(name) for names in COMMANDS_BY_USE.values() for name in names)
    for use, names in COMMANDS_BY_USE.items():
        with formatter.section(use):
            summaries = [load_command(name).get_short_help_str(_SUMMARY_LENGTH) for name in names]
            formatter.write_dl(zip((name.ljust(width) for name in names), summaries, strict=True))
    formatter.write_paragraph()
    formatter.write_text("These commands need no display. corridor COMMAND --help explains each.")


def _write_options(context: click.Context, formatter: click.HelpFormatter) -> None:
    parameters = context.command.get_params(context)
    has_scenario = any(parameter.name == "preset" for parameter in parameters)
    sections: dict[str, list[tuple[str, str]]] = {
        heading: [] for heading in (_OWN, _SOURCE, *_TOPICS.values(), *_RULES.values())
    }
    for parameter in parameters:
        if isinstance(parameter, click.Option) and (row := parameter.get_help_record(context)):
            sections[_heading(parameter.name) if has_scenario else _OWN].append(row)
    for heading, rows in sections.items():
        if rows:
            with formatter.section(heading):
                formatter.write_dl(rows, col_max=22)


def write_help(name: str, context: click.Context, formatter: click.HelpFormatter) -> None:
    """Write the whole help of a command."""
    context.command.format_usage(context, formatter)
    context.command.format_help_text(context, formatter)
    with formatter.section("Examples"):
        for purpose, arguments in EXAMPLES[name].items():
            formatter.write_text(f"# {purpose}")
            # Not wrapped, so that it can be copied.
            formatter.write("  " + " ".join(filter(None, ["corridor", name, arguments])) + "\n")
    if name == WINDOW:
        _write_commands(formatter)
    _write_options(context, formatter)
