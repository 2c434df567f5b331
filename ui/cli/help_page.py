"""What `--help` prints: examples first, then the options under headings."""

import click

from corridor.scenario import Scenario
from corridor.scenario.settings import belongs_to, settings_about
from ui.cli.commands import WINDOW, load_command

COMMANDS_BY_USE = {
    "Explore the model": ("run", "sweep", "study", "theory", "figures"),
    "Demonstrate safety": ("plan", "evacuate", "report", "verify"),
    "Hold it to measurements": ("compare", "calibrate"),
    "Export for a talk": ("animate",),
}

EXAMPLES = {
    WINDOW: {
        "Open the window where you left it": "",
        "Watch a hall empty": "--preset hall",
        "Start from settings of your own": "--density 0.3 --p 0.8 --v-max 3",
        "Time that hall's evacuation, without a window": "evacuate --preset hall",
    },
    "run": {
        "The flow of one crowd": "--density 0.3 --v-max 3 --seed 7",
        "A real crowd, with trajectories for PedPy": (
            "--preset measured-crowd --units real --steps 200 --trajectories walk.txt"
        ),
    },
    "sweep": {
        "The diagram as a table and a plot": "--p 0.5 --out sweep.csv --plot sweep.pdf",
        "Five densities of a real crowd": "--preset weidmann --densities 0.1:0.9:5 --units real",
    },
    "study": {
        "Flow against p, under two updates": (
            "--vary p=0.2:1:5 --vary update=shuffled,parallel --plot study.pdf"
        ),
        "How wide must the door be?": "--preset hall --vary doors.0.width_m=0.8:2:7 --runs 20",
    },
    "theory": {
        "The paper's formula": "--p 0.5 --density 0.3",
        "The exact flow of a short lane": "--method exact --width 1 --length 8 --pedestrians 4 --p 0.5",
    },
    "figures": {"All of them, into one folder": "--out figures"},
    "plan": {
        "A JuPedSim drawing, with its own exits": "office.dxf --out office.toml",
        "An architect's drawing": "house.dxf --layers A-WALL --length-unit cm --exit 450,0 --out house.toml",
    },
    "evacuate": {
        "Mean and 95th percentile of the clearing time": "--preset hall",
        "The same room with a slower crowd": "--preset hall --free-speed 1.1 --runs 50",
    },
    "report": {
        "A report to hand on": "--preset hall --out hall.pdf",
        "With your measurements in the diagram": "--preset measured-crowd --data speeds.csv --out crowd.pdf",
    },
    "verify": {
        "Test the usual crowd": "",
        "Test another": "--preset design-crowd",
    },
    "compare": {
        "Against your measurements": "speeds.csv --preset measured-crowd",
        "Against a design curve": "--curve weidmann --preset design-crowd",
    },
    "calibrate": {
        "Fit your measurements, and keep the result": "speeds.csv --out fitted.toml",
        "Fit a design curve": "--curve weidmann",
    },
    "animate": {
        "An evacuation in real time": "--preset hall --units real --seconds 30 --out hall.mp4",
        "A small looping picture": "--preset stop-and-go --seconds 4 --size 854x480 --out waves.gif",
    },
}
"""For each command: what an example shows, and its arguments."""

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
