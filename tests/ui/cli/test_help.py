import re

import pytest

from corridor import Scenario
from corridor.presets import preset_names
from ui.cli.app import _Command
from ui.cli.commands import COMMANDS, WINDOW, load_command
from ui.cli.help_page import EXAMPLES


def sections(text):
    """The first word of each row, by heading."""
    found = re.findall(r"(?m)^(\S.*):\n((?:  .*\n)+)", text)
    return {heading: re.findall(r"(?m)^  (\S+)", rows) for heading, rows in found}


@pytest.mark.parametrize("name", [WINDOW, *COMMANDS])
def test_help_leads_with_examples_and_has_each_option_once(command, name):
    found = sections(command(*name.split(), "--help", status=0).out)
    assert next(iter(found)) == "Examples"
    listed = [row for rows in found.values() for row in rows if row.startswith("--")]
    options = [parameter.opts[0] for parameter in _Command(name).params]
    assert sorted(listed) == sorted(option for option in options if option.startswith("--"))


def test_the_scenarios_flags_stand_apart_from_the_commands_own(command):
    found = sections(command("sweep", "--help").out)
    heading_of = {row: heading for heading, rows in found.items() for row in rows}
    assert not {f"--{name.replace('_', '-')}" for name in Scenario.model_fields} & set(found["Options"])
    assert (heading_of["--densities"], heading_of["--density"]) == ("Options", "Crowd")
    assert heading_of["--v-max"].startswith("Hop rule") and heading_of["--doors"].startswith("Walk rule")


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_examples_use_flags_and_presets_that_exist(name):
    for line in EXAMPLES[name].values():
        words = f"{name} {line}".split()
        which = words.pop(0) if words and words[0] in COMMANDS else WINDOW
        given = load_command(which).make_context(which, words).params
        assert given.get("preset") in (None, *preset_names())


def test_the_bare_help_lists_every_command_and_loads_no_large_library(process):
    started = process("--help", environment={"PYTHONPROFILEIMPORTTIME": "1"}, encoding="utf-8")
    out, err = started.communicate()
    imports = err.partition("| site\n")[2]
    assert set(COMMANDS) <= {row for rows in sections(out).values() for row in rows}
    assert "click" in imports and not re.findall("PySide6|numba|pedpy|scipy|pandas|pint", imports)
