"""The examples in the docs run, and the docs' links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

from corridor.files.scenario_file import parse_scenario

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))], ids=lambda p: p.name
)
def test_a_page(page, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("ui.export.figures._DENSITIES", [0.2, 0.6])  # fewer points, to be quick
    text = page.read_text(encoding="utf-8")
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).is_file(), link
    for language, example in re.findall(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        if language == "python":
            exec(example, {})
        elif language == "toml":
            assert parse_scenario(example)
        elif language == "sh":
            for line in re.findall(r"^corridor (.*)", example, re.MULTILINE):
                result = command(*shlex.split(line))
                assert result.status == 0, (line, result.err)


def test_ci_ends_with_the_readmes_test_command():
    assert (ROOT / ".ci" / "run").read_text().splitlines()[-1] in (ROOT / "README.md").read_text(
        encoding="utf-8"
    )
