"""Checks that Qt can start, since it would abort with a misleading message. Also starts it off screen."""

import ctypes
import importlib.util
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path

from corridor.errors import InputError

_NO_DISPLAY_NEEDED = "Commands such as corridor run and corridor animate need none. See corridor --help."
_IRREGULAR = {"glib-2.0": "libglib2.0-0", "gthread-2.0": "libglib2.0-0", "z": "zlib1g"}


def debian_package(library: str) -> str:
    """The Debian package that holds a library: libxcb-icccm.so.4 is in libxcb-icccm4."""
    name, _, version = library.removeprefix("lib").partition(".so.")
    separator = "-" if name[-1].isdigit() else ""
    return _IRREGULAR.get(name, f"lib{name.lower()}{separator}{version}")


def install_line(libraries: Iterable[str]) -> str:
    """The shell command that installs these libraries."""
    sudo = "" if os.geteuid() == 0 else "sudo "
    if not shutil.which("apt-get") and shutil.which("dnf"):
        return f"{sudo}dnf install " + " ".join(f"'{library}()(64bit)'" for library in libraries)
    return f"{sudo}apt-get install " + " ".join(sorted(set(map(debian_package, libraries))))


def missing_libraries(files: Iterable[Path]) -> list[str]:
    """What the loader cannot find for these shared objects."""
    missing: set[str] = set()
    for file in filter(Path.exists, files):
        try:
            ctypes.CDLL(str(file))
        except OSError as error:
            # The loader names only the first; ldd names them all.
            missing.update(re.findall(r"(lib\S+\.so\.\d+): ", str(error))[:1])
            if shutil.which("ldd"):
                listing = subprocess.run(["ldd", file], capture_output=True, text=True, check=False).stdout
                missing.update(re.findall(r"(\S+) => not found", listing))
    return sorted(missing)


def _check_libraries(platform: str) -> None:
    spec = importlib.util.find_spec("PySide6")
    qt = Path(spec.origin if spec and spec.origin else "").parent / "Qt"
    files = [qt / "lib" / "libQt6Widgets.so.6", qt / "plugins" / "platforms" / f"libq{platform}.so"]
    if missing := missing_libraries(files):
        raise InputError(
            f"Qt needs system libraries that are missing: {', '.join(missing)}. Install them with\n"
            f"    {install_line(missing)}"
        )


def _display_answers() -> bool:
    """Whether the X server accepts a connection."""
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    # Left open: an X server may reset when its only client leaves, just as Qt connects.
    return not xcb.xcb_connection_has_error(ctypes.c_void_p(xcb.xcb_connect(None, None)))


def check_window_can_open() -> None:
    """Refuse, with the remedy, if Linux lacks a display or a library that Qt needs."""
    if sys.platform != "linux":
        return
    default = "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    platform = os.environ.get("QT_QPA_PLATFORM") or default
    if platform == "xcb" and not os.environ.get("DISPLAY"):
        raise InputError(f"There is no display to open the window on. {_NO_DISPLAY_NEEDED}")
    _check_libraries(platform)
    if platform == "xcb" and not _display_answers():
        raise InputError(f"The display {os.environ['DISPLAY']} does not answer. {_NO_DISPLAY_NEEDED}")


def start_without_display() -> None:
    """Make sure that there is a Qt application to draw with, which needs no screen."""
    if sys.platform == "linux":
        _check_libraries("offscreen")
    from PySide6.QtGui import QFontDatabase
    from PySide6.QtWidgets import QApplication

    if QApplication.instance() is None:
        # A file's pixels should not depend on the scaling of the user's desktop.
        for name in ("QT_SCALE_FACTOR", "QT_SCREEN_SCALE_FACTORS", "QT_QPA_PLATFORMTHEME"):
            os.environ.pop(name, None)
        # Elsewhere the native platform needs no screen either, and only it finds the fonts.
        QApplication(["corridor", *(["-platform", "offscreen"] if sys.platform == "linux" else [])])
    if not QFontDatabase.families():
        raise InputError("No font is installed, so there would be no text. Install fonts-dejavu-core.")


def show_error(text: str) -> None:
    """Show a failure in a message box, for a program that was started without a console."""
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication, QMessageBox

    if QApplication.instance() is None:
        QApplication(["corridor"])
    box = QMessageBox(QMessageBox.Icon.Critical, "Corridor", text)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()


def ending_signals() -> list[int]:
    """The signals on which the program ends tidily: Ctrl-C and its like."""
    if sys.platform == "win32":
        return [signal.SIGINT, signal.SIGTERM, signal.SIGBREAK]
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:  # under nohup
        return [signal.SIGINT, signal.SIGTERM]
    return [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]
