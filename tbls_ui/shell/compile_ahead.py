"""A process that compiles algorithms into the cache on disk, so that the server's own Python is not held up."""

from tbls_core.solver import prepare
from tbls_core.solvers.processes import serve


def main() -> None:
    """Compile each algorithm whose name the parent process sends."""
    serve(lambda algorithm, _: prepare(algorithm))
