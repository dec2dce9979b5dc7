"""The instances that come with the project."""

from functools import cache
from pathlib import Path

from tbls_core.files import load
from tbls_core.model.errors import require_choice
from tbls_core.model.instance import Instance

SAMPLES = (
    "table-1",
    "lottery",
    "disruption",
    "fairness",
    "residents",
    "projects",
    "supervisors",
    "electives",
    "marriage-100",
    "marriage-1000",
    "hospitals-1000",
)


def sample_path(name: str) -> Path:
    require_choice("The sample", name, SAMPLES)
    package = Path(__file__).parents[1]
    installed = package / "sample_instances"
    return (installed if installed.is_dir() else package.parent / "sample_instances") / f"{name}.json"


@cache
def load_sample(name: str) -> Instance:
    return load(sample_path(name))


def sample_name(instance: Instance) -> str | None:
    """Which sample this is, if any."""
    return next((name for name in SAMPLES if load_sample(name) == instance), None)
