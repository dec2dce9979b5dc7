"""A user's rule for choosing moves, read from a Python file, as a contender in a comparison.

Only the command loads such a file. Nothing that the app reads, such as a table of runs, can name one.
"""

import inspect
import random
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from tbls_core.algorithms import ALGORITHMS
from tbls_core.files.text.decoding import read_bytes
from tbls_core.model.errors import InputError, shown
from tbls_core.model.words import some
from tbls_core.runs.hand_moves import require_rule_name
from tbls_core.runs.settings import Settings
from tbls_core.solvers.search.choosing import Rule

SEARCHES_FOR_RULES = ("tbls", "tbls-e")

_SPECIFICATION = re.compile(r"(?:(?P<name>[^=/\\]+)=)?(?P<path>.+):(?P<function>\w+)")
_NUMPY_SEEDS = 2**32  # its global generator takes no larger seed


@dataclass(frozen=True)
class OwnRule:
    """A function in a file. The file's text travels with each task, so a worker on another machine needs no copy."""

    name: str
    path: str
    function: str
    source: bytes = field(repr=False)

    @cached_property
    def digest(self) -> str:
        """It begins with a letter so that no spreadsheet takes it for a number."""
        code = self.source.replace(b"\r\n", b"\n")
        return "r" + sha256(self.function.encode() + b"\n" + code).hexdigest()[:7]


@dataclass(frozen=True)
class RuleSettings(Settings):
    """The settings of a search in which a rule chooses every move."""

    rule: OwnRule = field(kw_only=True)


def read_rule(specification: str) -> OwnRule:
    """Read ``FILE:FUNCTION`` or ``NAME=FILE:FUNCTION``, and run the file once to check it.

    Raises InputError if the file cannot be read or run, lacks the function, or the name is an algorithm's.
    """
    parts = _SPECIFICATION.fullmatch(specification)
    if parts is None:
        raise InputError(f"A rule is given as FILE:FUNCTION, like mine.py:tabu; not {shown(specification)}.")
    name, path, function = parts["name"] or parts["function"], parts["path"], parts["function"]
    require_rule_name(name)
    if name in ALGORITHMS:
        raise InputError(f"{name} is the name of an algorithm. Give the rule another: my-{name}={path}:{function}")
    rule = OwnRule(name, str(Path(path).absolute()), function, read_bytes(path))
    with running(rule, seed=0):
        return rule


@contextmanager
def running(rule: OwnRule, seed: int, where: str = "") -> Iterator[Rule]:
    """Give the function that chooses the moves of one run, and turn any failure of it into an InputError.

    The file is run afresh, and the global random numbers are seeded. So nothing is left over from an earlier run, and
    the result does not depend on which worker did which runs. ``where`` says which run this is, for messages.
    """
    random.seed(seed)
    np.random.seed(seed % _NUMPY_SEEDS)  # noqa: NPY002 (a rule may well use the global generator)
    try:
        function = _function_in(_run_file(rule), rule)
        yield _rule_for_one_run(function, seed)
    except (Exception, SystemExit) as error:
        raise InputError(f"The rule {rule.name} failed{where}. {_explanation(error, rule)}") from None


def _run_file(rule: OwnRule) -> ModuleType:
    module = ModuleType(f"tbls_rule_{rule.digest}")
    module.__file__ = rule.path
    sys.modules[module.__name__] = module  # dataclasses and pickle look for it there
    folder = str(Path(rule.path).parent)
    if folder not in sys.path:
        sys.path.append(folder)  # as a script can, it may import the files beside it
    exec(compile(rule.source, rule.path, "exec"), vars(module))
    return module


def _function_in(module: ModuleType, rule: OwnRule) -> Callable[..., Any]:
    function: Callable[..., Any] | None = getattr(module, rule.function, None)
    if callable(function):
        return function
    defined = [
        name
        for name, value in vars(module).items()
        if callable(value) and getattr(value, "__module__", None) == module.__name__
    ]
    hint = f" It has {some(defined)}." if defined else ""
    raise InputError(f"{Path(rule.path).name} has no function called {rule.function}.{hint}")


def _rule_for_one_run(function: Callable[..., Any], seed: int) -> Rule:
    """A function or class that takes ``seed``, or nothing, makes the rule. Any other function is the rule itself."""
    parameters = inspect.signature(function).parameters
    if "moment" in parameters:
        return function
    if "seed" in parameters:
        rule: Rule = function(seed=seed)
    elif inspect.isclass(function) or not parameters:
        rule = function()
    else:
        return function
    if not callable(rule):
        raise InputError(f"It does not take the moment, so it must return a function that does; not {shown(rule)}.")
    return rule


def _explanation(error: BaseException, rule: OwnRule) -> str:
    """The error, with the last line of the user's file that it passed through."""
    file = Path(rule.path).name
    if isinstance(error, SyntaxError) and error.filename == rule.path:
        return f"{file}, line {error.lineno}: {error.msg}."
    message = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == rule.path]
    return f"{file}, line {lines[-1]}: {message}" if lines else message
