import gc

import pytest
from hypothesis import HealthCheck, settings

from tbls_core.files.samples import load_sample
from tests import slow

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before "-m" selects by the marks
def pytest_collection_modifyitems(items):
    def file_of(item):
        return item.nodeid.partition("::")[0]

    for item in items:
        if slow.is_slow(file_of(item), item.name.partition("[")[0]):
            item.add_marker(pytest.mark.slow)
    order = slow.in_starting_order(dict.fromkeys(map(file_of, items)))
    position = {file: number for number, file in enumerate(order)}
    items.sort(key=lambda item: position[file_of(item)])


def pytest_collection_finish():
    """Keep the garbage collector from going over the libraries' objects again and again, as the app's server does."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000, 10, 10)


@pytest.fixture
def table_1():
    return load_sample("table-1")
