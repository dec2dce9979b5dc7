"""Public instances, which are not part of the project. Tests that use them skip where they are absent."""

import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("TBLS_PUBLIC_DATA") or Path(__file__).parents[2] / "shared" / "data")

needs_public_data = pytest.mark.skipif(not DATA.is_dir(), reason="no public instances: set TBLS_PUBLIC_DATA to them")


def wpi_files(year):
    return [
        DATA / "wpi" / f"IQP{year}" / f"{name}.csv"
        for name in ("student_preference", "project_preference", "project_capacity")
    ]
