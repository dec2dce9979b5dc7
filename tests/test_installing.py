"""What a newcomer's install depends on: the declared libraries, and the Makefile's check of Python."""

import re
import shutil
import subprocess
import sys
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OWN = {"tbls_core", "tbls_ui"}
OPTIONAL = {"distributed"}  # of the extra "cluster"


def test_every_library_that_is_imported_is_declared():
    files = [ROOT / "streamlit_app.py", *(file for name in (*OWN, "pages") for file in (ROOT / name).rglob("*.py"))]
    statement = re.compile(r"^ *(?:from (\w+)[\w.]* import |import (\w+)[\w.]*(?: as \w+)?$)", re.MULTILINE)
    imported = {"".join(names) for file in files for names in statement.findall(file.read_text(encoding="utf-8"))}
    libraries = imported - sys.stdlib_module_names - OWN - OPTIONAL
    assert {"numpy", "click"} <= libraries

    declared = set(re.findall(r"^[\w-]+", (ROOT / "requirements.txt").read_text(encoding="utf-8"), re.MULTILINE))
    providers = packages_distributions()
    for library in libraries:
        assert {name.lower().replace("_", "-") for name in providers[library]} & declared, library


PYTHONS = {
    "too old": ('[ "$1" = --version ] && echo Python 3.9.6 || exit 1', "3.11 or later, and ./python is Python 3.9.6."),
    "without venv": ('[ "$1" = -c ] || { mkdir -p .venv/bin; echo "no ensurepip" >&2; exit 1; }', "no ensurepip"),
}


@pytest.mark.skipif(shutil.which("make") is None, reason="make was not found")
@pytest.mark.parametrize(("script", "message"), PYTHONS.values(), ids=PYTHONS)
def test_make_run_with_an_unfit_python_says_why_and_leaves_no_venv(script, message, tmp_path):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "python").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "python").chmod(0o755)
    done = subprocess.run(["make", "run", "PYTHON=./python"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode != 0 and message in done.stderr
    assert not (tmp_path / ".venv").exists()
