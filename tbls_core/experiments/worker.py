"""A process that performs tasks: the runs of a comparison, or other draws of an allocation."""

from collections.abc import Iterator
from typing import Protocol, TypeVar

from tbls_core.model.errors import InputError
from tbls_core.solvers.processes import Listener, serve

Answer_co = TypeVar("Answer_co", covariant=True)


class Performable(Protocol[Answer_co]):
    """A task that can be pickled and sent to a worker."""

    def perform(self) -> Iterator[Answer_co]:
        """Do the work, and yield each answer as it is ready."""


def _answer(task: Performable[object], send: Listener) -> None:
    """An InputError, as from a user's rule, is sent as the last answer."""
    try:
        for answer in task.perform():
            send(answer)
    except InputError as error:
        send(error)


def main() -> None:
    serve(_answer)
