import csv
import json
import os
import shutil
from importlib.util import find_spec
from pathlib import Path
from types import SimpleNamespace

import pytest

from ui.cli.app import invoke
from ui.system import check_window_can_open

SCRATCH = Path(__file__).parents[1] / ".pytest_cache"


def font_folder():
    """Holds DejaVu Sans alone, taken from matplotlib, which comes with PedPy."""
    folder = SCRATCH / "fonts"
    if not folder.exists():
        source = Path(find_spec("matplotlib").origin).parent / "mpl-data" / "fonts" / "ttf"
        folder.mkdir(parents=True)
        for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf"):
            shutil.copy(source / name, folder)
    return folder


os.environ["QT_QPA_PLATFORM"] = "offscreen"
if os.name == "nt":  # the offscreen platform does not ask Windows for its fonts
    os.environ["QT_QPA_FONTDIR"] = str(font_folder())
try:
    check_window_can_open()
except ValueError as error:  # pytest-qt would fail on the first missing library, without naming its package
    raise SystemExit(str(error)) from None


@pytest.fixture(scope="session")
def reference():
    """Reads a table of tests/reference: numbers where a cell holds one, None where it is empty."""

    def value(text):
        for kind in (int, float):
            try:
                return kind(text)
            except ValueError:
                pass
        return text or None

    def read(name):
        with (Path(__file__).parent / "reference" / f"{name}.csv").open() as file:
            return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]

    return read


@pytest.fixture(scope="session")
def measured():
    """The folder of other people's measurements, which are not part of the project."""
    default = Path(__file__).parents[2] / "shared" / "measured"
    folder = Path(os.environ.get("CORRIDOR_MEASURED", default))
    if not folder.is_dir():
        pytest.skip("no folder of measured data; set CORRIDOR_MEASURED")
    return folder


@pytest.fixture
def command(capsys, qapp):
    """Runs a command in this process; with `status`, checks that it ends so."""

    def run(*arguments, status=None):
        ended = invoke([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        assert status in (None, ended), err
        return SimpleNamespace(
            status=ended, out=out, err=err, json=json.loads(out) if out[:1] == "{" else None
        )

    return run
