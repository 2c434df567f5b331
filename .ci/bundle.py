"""Builds the zip that runs without Python, for this system: python .ci/bundle.py [FOLDER]

The zip goes into FOLDER, by default dist. It is built in a new environment, so that it holds the
dependencies and nothing else. bundle.spec says what goes into it.
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]

with tempfile.TemporaryDirectory() as scratch:
    venv.create(Path(scratch, "env"), with_pip=True)
    python = Path(scratch, "env", "Scripts" if os.name == "nt" else "bin", "python")
    install = ["install", "--quiet", "--prefer-binary", "--no-compile", "--editable", f"{ROOT}[bundle]"]
    subprocess.run([python, "-m", "pip", *install], check=True)
    folder = sys.argv[1] if sys.argv[1:] else ROOT / "dist"
    build = ["--log-level", "WARN", "--workpath", scratch, "--distpath", folder, ROOT / ".ci" / "bundle.spec"]
    subprocess.run([python, "-m", "PyInstaller", *build], check=True)
