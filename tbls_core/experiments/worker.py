"""A process that performs the tasks of comparisons."""

from importlib import import_module

from tbls_core.experiments.tasks import Task, perform
from tbls_core.solvers.processes import Listener, serve


def _answer(task: Task, send: Listener) -> None:
    for row in perform(task):
        send(row)


def main() -> None:
    for library in ("numba", "scipy.linalg", "scipy.sparse.csgraph"):
        import_module(library)
    serve(_answer)
