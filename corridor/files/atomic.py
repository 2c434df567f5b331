"""Writing so that a file is either whole or untouched, and finished work is never thrown away."""

import itertools
import os
import shutil
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from corridor.drafts import changing_files, draft_folder
from corridor.errors import InputError
from corridor.files.record import is_ours

PathLike = str | os.PathLike[str]

_IN_USE = "it is open in another program"
_CLOSE_IT = "Close it there, or choose another name."
_MOVE_IT = "Choose another name, or move that file."


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    """Turn the system's refusals into messages that name the path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write {path}: {(error.strerror or str(error)).lower()}.") from error


def real_path(path: PathLike) -> Path:
    """Return the absolute path, with "~" and links resolved."""
    return Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111 (Path's raises on "~name")


def _checked_place(path: PathLike, folder: bool = False) -> Path:
    """Return the real path, unless something read-only or of another kind is there, or no folder is."""
    target = real_path(path)
    if target.exists():
        if not (target.is_dir() if folder else target.is_file()):
            other = "not a folder" if folder else "not a regular file"
            kind = "a folder" if target.is_dir() else other
            raise InputError(f"Cannot write {path}: it is {kind}.")
        if not os.access(target, os.W_OK):
            raise InputError(f"Cannot write {path}: no permission, it is read-only.")
    elif not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    return target


def check_target(path: PathLike, *, folder: bool = False) -> Path:
    """Make sure, before any work, that a file (or a folder of files) can be written there."""
    with _writing(path):
        target = _checked_place(path, folder)
        with draft_folder(target if target.is_dir() else target.parent):
            try:
                if target.is_file():
                    target.rename(target)  # Windows refuses this while another program holds the file open
            except PermissionError:
                raise InputError(f"Cannot write {path}: {_IN_USE}.", _CLOSE_IT, _CLOSE_IT) from None
    return target


def check_unnamed_target(file: Path) -> None:
    """Like `check_target`, for a file whose name the user did not give, and so did not agree to lose."""
    if not os.path.lexists(file):
        return
    if file.is_symlink() or not is_ours(file):
        cause = f"The export would replace {file}, which is not as an earlier export left it."
        raise InputError(cause, _MOVE_IT, _MOVE_IT)
    check_target(file)


def _free_name(path: Path) -> Path:
    """Return a name beside `path` that is not taken, such as "a (2).csv" for "a.csv"."""
    names = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
    return next(name for name in names if not os.path.lexists(name))


def _deliver_file(draft: Path, target: Path, keep_beside: bool) -> Path:
    """Put the draft in the target's place, or beside it if that is in use. Returns where it went."""
    with suppress(OSError):  # the target is new, or on a stick or network drive that has no modes
        shutil.copymode(target, draft)
    try:
        return draft.replace(target)
    except PermissionError:
        if not keep_beside:
            raise
        return draft.replace(_free_name(target))


@contextmanager
def atomic_file(
    path: PathLike, add_record: Callable[[Path], None] | None = None, *, keep_beside: bool = True
) -> Iterator[Path]:
    """Yield a draft to write, which takes the target's place only if the block succeeds.

    `add_record` is given the finished file, and Ctrl-C cannot come between the two.
    If the target is in use, that is an error; with `keep_beside` the work is then kept as "name (2)".
    """
    with _writing(path):
        target = _checked_place(path)
        with draft_folder(target.parent) as folder:
            draft = folder / "draft"
            yield draft
            with draft.open("rb+") as file:
                os.fsync(file.fileno())
            with changing_files:
                delivered = _deliver_file(draft, target, keep_beside)
                if add_record:
                    add_record(delivered)
    if delivered != target:
        raise InputError(f"Cannot write {path}: {_IN_USE}. The result is kept as {delivered}.")


def _deliver_folder(draft: Path, target: Path) -> None:
    """Move the draft's files into the target, or into a new folder there if they would replace others'."""
    names = sorted(file.name for file in draft.iterdir())
    try:
        for name in names:
            check_unnamed_target(target / name)
    except InputError as error:
        with changing_files:
            kept = draft.rename(_free_name(target / "export"))
        raise InputError(f"{error.message.cause} The result is kept in {kept}.") from None
    with changing_files:
        for name in names:
            (draft / name).replace(target / name)


@contextmanager
def atomic_folder(path: PathLike, names: Iterable[str] = ()) -> Iterator[Path]:
    """Yield a draft folder, whose files reach the target only if the block succeeds.

    They replace only earlier exports. Give their `names` to have that checked before the work too.
    """
    with _writing(path):
        target = _checked_place(path, folder=True)
        for name in names:
            check_unnamed_target(target / name)
        with draft_folder(target if target.exists() else target.parent) as folder:
            draft = folder / "draft"
            draft.mkdir()
            yield draft
            if target.exists():
                _deliver_folder(draft, target)
            else:
                with changing_files:
                    draft.rename(target)


def write_bytes(path: PathLike, data: bytes, *, keep_beside: bool = True) -> None:
    """Write a whole file through `atomic_file`."""
    with atomic_file(path, keep_beside=keep_beside) as draft:
        draft.write_bytes(data)
