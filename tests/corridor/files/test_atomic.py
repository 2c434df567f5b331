import os
from contextlib import contextmanager
from pathlib import Path

import pytest

import corridor
from corridor import Scenario
from corridor.errors import InputError
from corridor.files.atomic import atomic_folder, check_target, write_bytes
from corridor.files.side_file import file_with_record, write_record

SCENARIO = Scenario(seed=1)


@pytest.fixture
def opened_in_excel(monkeypatch):
    """Holds a file open. Windows then neither renames nor replaces it; elsewhere that is imitated."""

    @contextmanager
    def hold(file):
        def refusing(move):
            def attempt(source, target):
                if Path(target) == file:
                    raise PermissionError(13, "Access is denied")
                return move(source, target)

            return attempt

        with file.open(), monkeypatch.context() as patch:
            if os.name != "nt":
                patch.setattr(Path, "rename", refusing(Path.rename))
                patch.setattr(Path, "replace", refusing(Path.replace))
            yield

    return hold


def test_a_target_in_use_is_refused_before_the_work(tmp_path, opened_in_excel):
    (target := tmp_path / "a.csv").write_text("old")
    with opened_in_excel(target), pytest.raises(InputError, match="open in another program"):
        check_target(target)
    assert check_target(target) == target and list(tmp_path.iterdir()) == [target]


def test_a_result_is_kept_if_its_target_was_opened_during_the_work(tmp_path, opened_in_excel):
    for name in ("a.csv", "a (2).csv"):
        (tmp_path / name).write_text("old")
    with (
        opened_in_excel(tmp_path / "a.csv"),
        pytest.raises(InputError, match=r"kept as .*a \(3\)\.csv"),
        file_with_record(tmp_path / "a.csv", SCENARIO, {}) as draft,
    ):
        draft.write_text("new")
    tables = {file.name: file.read_text() for file in tmp_path.glob("*.csv")}
    assert tables == {"a.csv": "old", "a (2).csv": "old", "a (3).csv": "new"}
    assert [corridor.load_scenario(file) for file in tmp_path.glob("*.toml")] == [SCENARIO]


def export_folder(folder, text):
    with atomic_folder(folder) as draft:
        for name in ("a.csv", "b.csv"):
            (draft / name).write_text(text)
            write_record(draft / name, SCENARIO, {})


def test_a_folder_replaces_an_earlier_export_but_nothing_else(tmp_path):
    export_folder(tmp_path, "first")
    export_folder(tmp_path, "second")
    (tmp_path / "b.csv.toml").unlink()  # which leaves b.csv a file like any other
    with pytest.raises(InputError, match=r"would replace .*b\.csv.* kept in .*export \(2\)"):
        export_folder(tmp_path, "third")
    assert [file.read_text() for file in tmp_path.glob("*.csv")] == ["second"] * 2
    assert [file.read_text() for file in tmp_path.glob("export (2)/*.csv")] == ["third"] * 2


def test_an_unwritable_folder_is_tried_once(tmp_path, monkeypatch):
    attempts = []

    def deny(folder):
        attempts.append(folder)
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(Path, "mkdir", deny)
    with pytest.raises(InputError, match="access is denied"):
        check_target(tmp_path / "a.csv")
    assert len(attempts) == 1


def test_a_drive_that_refuses_modes_still_gets_the_file(tmp_path, monkeypatch):
    def refuse(*_):
        raise PermissionError(1, "Operation not permitted")

    monkeypatch.setattr("shutil.copymode", refuse)
    (tmp_path / "a.txt").write_bytes(b"old")
    write_bytes(tmp_path / "a.txt", b"new")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"new"]


def test_a_copy_can_be_refused_rather_than_kept_beside_its_target(tmp_path, monkeypatch):
    def replace(draft, target, real=Path.replace):
        if target.name == "a.toml":
            raise PermissionError(13, "Access is denied")
        return real(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    with pytest.raises(InputError, match="access is denied"):
        write_bytes(tmp_path / "a.toml", b"new", keep_beside=False)
    assert not list(tmp_path.iterdir())
