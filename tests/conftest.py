import pytest
from hypothesis import HealthCheck, settings

from tbls_core.files.samples import load_sample

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def table_1():
    return load_sample("table-1")
