"""What goes into the bundle. PyInstaller runs this file, and supplies the names that it does not import."""

import compileall
import gc
import platform
import py_compile
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.config import CONF
from PyInstaller.utils.hooks import copy_metadata

from corridor.version import __version__
from ui.system import start_without_display
from ui.window.widgets.theme import program_icon

ROOT, WORK = Path(SPECPATH).parent, Path(workpath)
PACKAGES = ("corridor", "ui")
MAX_BYTES = 300_000_000
# These work only with the rest of the system that they came from: its C library, or its GTK themes.
NOT_PORTABLE = ("libmvec.", "libqgtk3.", "libgtk-3.", "libgdk")
SYSTEM = {"win32": "windows", "darwin": "macos"}.get(sys.platform, sys.platform)


def our_modules():
    """The name of every module of ours, so that those imported on demand bring their libraries too."""
    sources = [source.relative_to(ROOT) for package in PACKAGES for source in (ROOT / package).rglob("*.py")]
    return [".".join(source.with_suffix("").parts).removesuffix(".__init__") for source in sources]


def our_files():
    """Our packages as plain folders: numba caches only kernels whose source it finds, and presets are files."""
    copy = WORK / "ours"
    for package in PACKAGES:
        shutil.copytree(ROOT / package, copy / package, ignore=shutil.ignore_patterns("__pycache__"))
    # Unpacking changes the files' times, and the folder may be read-only.
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(copy, stripdir=copy, invalidation_mode=unchecked, quiet=1)
    return Tree(str(copy))


def draw_icon():
    start_without_display()
    program_icon().pixmap(256).save(str(WORK / "corridor.png"))
    return str(WORK / "corridor.png")


def copy_licences(folder, binaries):
    """Copy the terms of Python, of every package, and of the system's libraries among `binaries`."""
    shutil.copytree(ROOT / ".ci" / "licences", folder)
    for package in metadata.distributions():
        place = folder / f"{package.name}-{package.version}"
        for file in package.files:
            is_licence = any(word in str(file).lower() for word in ("licen", "copying", "notice"))
            if file.name == "METADATA" or (is_licence and file.suffix not in (".py", ".pyc")):
                place.mkdir(exist_ok=True)
                shutil.copy(file.locate(), place / "-".join(file.parts[1:] or file.parts))
    for place in (sys.base_prefix, Path(platform.__file__).parent):
        for file in Path(place).glob("LICENSE.txt"):
            shutil.copy(file, folder / "Python.txt")
    if shutil.which("dpkg"):
        patterns = [f"*/{Path(source).name}" for _, source, _ in binaries if "site-packages" not in source]
        owners = subprocess.run(["dpkg", "-S", *patterns], capture_output=True, text=True).stdout
        for name in {line.partition(":")[0] for line in owners.splitlines()}:
            for file in Path("/usr/share/doc").glob(f"{name}/copyright"):
                shutil.copy(file, folder / f"{name}.txt")


gc.disable()  # the graph of modules only grows, and looking through it again and again is slow
found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    hiddenimports=our_modules(),
    datas=[entry for entry in copy_metadata("corridor", recursive=True) if "corridor-" not in entry[1]],
    excludes=["tkinter", "setuptools", "pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtNetwork"],
    hooksconfig={"matplotlib": {"backends": "Agg"}},
)
libraries = PYZ([module for module in found.pure if module[0].partition(".")[0] not in PACKAGES])
# That hook would list the fonts anew in each process, in a temporary folder that ours leave behind.
scripts = [script for script in found.scripts if script[0] != "pyi_rth_mplconfig"]
files = [*found.binaries, *found.datas, *our_files()]
if SYSTEM == "linux":
    # Many unpackers turn links into text files, and the libraries need none.
    files = [file for file in files if file[2] != "SYMLINK" and not Path(file[0]).name.startswith(NOT_PORTABLE)]

icon = draw_icon() if SYSTEM != "linux" else None
programs = [EXE(libraries, scripts, name="corridor", icon=icon, exclude_binaries=True)]
if SYSTEM != "linux":  # where a program must say beforehand that it wants no console
    programs.append(EXE(libraries, scripts, name="Start Corridor", icon=icon, exclude_binaries=True, console=False))

CONF["distpath"] = str(WORK / "unzipped")
bundle = Path(COLLECT(*programs, files, name="Corridor").name)
copy_licences(bundle / "licences", [file for file in files if file[2] == "BINARY"])
if SYSTEM == "linux":  # its programs hold no icon, but a menu entry can name this one
    shutil.copy(draw_icon(), bundle)

name = Path(DISTPATH, f"corridor-{__version__}-{SYSTEM}-{platform.machine().lower()}")
archive = Path(shutil.make_archive(name, "zip", bundle.parent))
print(f"{archive}: {archive.stat().st_size / 1e6:.0f} MB")
if archive.stat().st_size > MAX_BYTES:
    sys.exit(f"That is over the limit of {MAX_BYTES / 1e6:.0f} MB.")
