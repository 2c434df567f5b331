"""Writing so that a file is either whole or untouched."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from corridor.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {(error.strerror or str(error)).lower()}.") from error


def check_target(path: PathLike, *, folder: bool = False) -> Path:
    """Make sure, before any work, that a file (or a folder of files) can be written there."""
    with _writing(path):
        target = Path(os.path.realpath(Path(path).expanduser()))
        if target.exists():
            if not (target.is_dir() if folder else target.is_file()):
                kind = "a folder" if target.is_dir() else "not a folder" if folder else "not a regular file"
                raise InputError(f"Cannot write {path}: it is {kind}.")
            if not os.access(target, os.W_OK):
                raise InputError(f"Cannot write {path}: no permission, it is read-only.")
        elif not target.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
        tempfile.TemporaryFile(dir=target if target.is_dir() else target.parent).close()
    return target


def draft_prefix(process: int) -> str:
    """How the unfinished files of a process begin, so that they can be cleared if it is killed."""
    return f".corridor-{process}-"


def _draft_in(folder: Path) -> Path:
    return folder / f"{draft_prefix(os.getpid())}{secrets.token_hex(4)}"


def remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)


@contextmanager
def atomic_file(path: PathLike) -> Iterator[Path]:
    """Yields a draft to write, which takes the target's place only if the block succeeds."""
    target = check_target(path)
    draft = _draft_in(target.parent)
    try:
        with _writing(path):
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        remove(draft)


@contextmanager
def atomic_folder(path: PathLike) -> Iterator[Path]:
    """Yields a draft folder, whose files reach the target only if the block succeeds."""
    target = check_target(path, folder=True)
    draft = _draft_in(target if target.exists() else target.parent)
    try:
        with _writing(path):
            draft.mkdir()
            yield draft
            if not target.exists():
                draft.rename(target)
                return
            files = sorted(draft.iterdir())
            for file in files:
                check_target(target / file.name)
            for file in files:
                file.replace(target / file.name)
    finally:
        remove(draft)


def write_bytes(path: PathLike, data: bytes) -> None:
    with atomic_file(path) as draft:
        draft.write_bytes(data)
