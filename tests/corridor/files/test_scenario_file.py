import errno
import os
from pathlib import Path

import pytest

from corridor import Scenario, load_scenario, save_scenario
from corridor.files.atomic import atomic_file, atomic_folder

# As format 1 writes it. Files like this must open in every later release.
FORMAT_1 = """format = 1
width = 6
length = 40
pedestrians = 50
p = 0.8
v_max = 3
seed = 7
title = "Halle Süd"
cell_size = 0.43
step_duration = 1.03
lane_change = 0.5
ends = "open"
inflow = 0.1
outflow = 0.9
walls = [
    [20, 0, 1, 2],
]

[[groups]]
share = 2.0
direction = "left"
p = 0.5
v_max = 2
area = [30, 0, 10, 6]
"""
SAVED = Scenario(
    width=6, length=40, pedestrians=50, p=0.8, v_max=3, seed=7, title="Halle Süd", cell_size=0.43,
    step_duration=1.03, lane_change=0.5, ends="open", inflow=0.1, outflow=0.9, walls=[[20, 0, 1, 2]],
    groups=[{"share": 2, "direction": "left", "p": 0.5, "v_max": 2, "area": [30, 0, 10, 6]}],
)  # fmt: skip


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_file_edited_on_windows_opens_the_same(tmp_path, encoding):
    text = (
        FORMAT_1.replace("v_max", "V_Max").replace("format = ", "FORMAT\xa0=\xa0").replace("groups", "Groups")
    )
    (tmp_path / "a.toml").write_bytes(text.replace('"open"', '"Open"').replace("\n", "\r\n").encode(encoding))
    assert load_scenario(tmp_path / "a.toml") == SAVED


@pytest.mark.parametrize(
    "scenario",
    [
        SAVED,
        Scenario(
            l_max=2, start="jam", density=1 / 3, title='=1+1 <b>"x"</b>\r\n[walls]\\ \0', seed=2**63 - 1
        ),
    ],
)
def test_what_is_saved_comes_back(tmp_path, scenario):
    save_scenario(scenario, tmp_path / "a.toml")
    again = load_scenario(str(tmp_path / "a.toml"))
    assert again == scenario and again.replace(width=9) == scenario.replace(width=9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lenght = 5", "'lenght'. Did you mean length"),
        ("format = 99\nnew_key = 1", "version 99, which is newer"),
        ("format = 'one'", "format must be"),
        ("p = 0,5", "line 1.*p = 0,5"),
        ("p = nan", "p should be a finite"),
        ("p = 1\nP = 0.5", "p is given twice"),
        ("", "no settings"),
        ("walls = " + "[" * 5000, "nested"),
        ("#" * 8_000_001, "at most"),
    ],
    ids=lambda value: value[:12],
)
def test_a_bad_file_is_explained(tmp_path, text, message):
    (tmp_path / "a.toml").write_text(text)
    with pytest.raises(ValueError, match=rf"a\.toml.*{message}"):
        load_scenario(tmp_path / "a.toml")


def test_a_title_in_another_code_page_is_not_garbled_silently(tmp_path):
    (tmp_path / "a.toml").write_bytes('title = "Коридор"'.encode("cp1251"))
    with pytest.raises(ValueError, match="Save it as UTF-8"):
        load_scenario(tmp_path / "a.toml")


def test_format_1_is_written_as_it_is_read(tmp_path):
    save_scenario(SAVED, tmp_path / "a.toml")
    assert (tmp_path / "a.toml").read_text(encoding="utf-8") == FORMAT_1


@pytest.mark.parametrize("failure", [OSError(errno.ENOSPC, "No space left on device"), KeyboardInterrupt()])
@pytest.mark.parametrize("folder", [False, True])
def test_a_failed_write_leaves_what_was_there(tmp_path, failure, folder):
    (tmp_path / "a").write_text("old")
    writing = atomic_folder(tmp_path) if folder else atomic_file(tmp_path / "a")
    with pytest.raises((ValueError, KeyboardInterrupt)) as caught, writing as draft:
        (draft / "a" if folder else draft).write_text("half")
        raise failure
    assert caught.value is failure or "no space left" in str(caught.value)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("a", "old")]


def test_targets_that_cannot_be_written_are_refused(tmp_path, monkeypatch):
    for target, message in [(tmp_path, "is a folder"), (tmp_path / "no" / "a", "does not exist")]:
        with pytest.raises(ValueError, match=message):
            save_scenario(SAVED, target)
    (tmp_path / "locked").write_text("old")
    monkeypatch.setattr(os, "access", lambda *_: False)  # root may write anything
    with pytest.raises(ValueError, match="no permission"):
        save_scenario(SAVED, tmp_path / "locked")


@pytest.mark.skipif(os.name != "posix", reason="links and modes")
def test_saving_follows_a_link_and_keeps_the_mode(tmp_path):
    si_units, link = tmp_path / "real.toml", tmp_path / "link.toml"
    si_units.touch(0o600)
    link.symlink_to(si_units)
    save_scenario(SAVED, link)
    assert (
        Path(link).is_symlink()
        and si_units.stat().st_mode & 0o777 == 0o600
        and load_scenario(si_units) == SAVED
    )
