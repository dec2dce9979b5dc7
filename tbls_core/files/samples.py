"""Finding and loading the sample instances that come with the project."""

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
    """The file of one of ``SAMPLES``. Raises ``InputError`` for any other name."""
    require_choice("The sample", name, SAMPLES)
    package = Path(__file__).parents[1]
    folder = package / "sample_instances"  # where an installed package has them
    if not folder.is_dir():
        folder = package.parent / "sample_instances"  # where the repository has them
    return folder / f"{name}.json"


@cache
def load_sample(name: str) -> Instance:
    """One of ``SAMPLES``, which is read only once. Raises ``InputError`` for any other name."""
    return load(sample_path(name))


def sample_name(instance: Instance) -> str | None:
    """The name of the sample that equals this instance, or ``None``."""
    return next((name for name in SAMPLES if load_sample(name) == instance), None)
