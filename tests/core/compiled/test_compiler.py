"""Plain and compiled code agree, nothing waits for the compiler without need, and a bad cache is no obstacle."""

import os
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import grimp
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.markets import Market
from tbls_core import generate, solve
from tbls_core.algorithms import ALGORITHMS
from tbls_core.compiled.compiler import at_full_speed
from tbls_core.compiled.sources import sources_behind
from tbls_core.runs.events import Detail
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tests.small import instances

ROOT = Path(__file__).parents[3]


def both_ways(work):
    with at_full_speed():
        compiled = work()
    with patch.dict(os.environ, NUMBA_DISABLE_JIT="1"):
        return work(), compiled


def story(instance, chosen):
    run = start(instance, chosen, detail=Detail(0, 5000))
    run.finish()
    trace = (result := run.result()).trace
    return result.pairs, result.could_gain, trace.rows.tolist(), trace.kinds.tolist(), trace.subjects.tolist()


@pytest.mark.parametrize("name", [name for name in ALGORITHMS if name != "exact"])
@settings(max_examples=15)
@given(st.data(), st.integers(0, 2**53 - 1))
def test_plain_python_gives_the_same_run(name, data, seed):
    seats = None if ALGORITHMS[name].one_to_one_only else data.draw(st.sampled_from([None, 6]))
    generated = st.builds(lambda number: generate(24, seats, 0.8, 0.6, seed=number), st.integers(0, 99))
    instance = data.draw(generated | instances(one_to_one=seats is None))
    plain, compiled = both_ways(lambda: story(instance, Settings(name, seed, 3 if name == "best" else 350)))
    assert plain == compiled


def test_plain_python_gives_the_same_annealing():
    instance = Market(150, 12, 6, 3, 6).instance(1)
    with patch("tbls_core.solvers.best.stages.SearchTies.supports", lambda *_: False):
        plain, compiled = both_ways(lambda: story(instance, Settings("best", 1, 2, goal="first-choices")))
    assert plain == compiled and plain[0] != solve(instance, "best", 1, 0, goal="first-choices").pairs


def python(code, folder=ROOT, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    environment |= {"PYTHONPATH": str(ROOT), **{name: str(value) for name, value in variables.items()}}
    done = subprocess.run([sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_a_command_on_a_small_sample_compiles_nothing(tmp_path):
    code = "from tbls_ui.cli import main\nfor a in 'tbls', 'best': main(['solve', 'sample:projects', '--algorithm', a])"
    assert python(code, NUMBA_CACHE_DIR=tmp_path).count("Matching size") == 2
    assert not list(tmp_path.rglob("*.nb?"))


def test_a_debugger_can_step_into_the_search():
    code = (
        "import sys; from tbls_core import *; seen = set(); sys.settrace(lambda f, *_: seen.add(f.f_code.co_name));"
        "solve(generate(300, p1=0.97), iterations=20);"
        "print({'search_until', 'repair'} <= seen, 'numba' in sys.modules)"
    )
    assert python(code, NUMBA_DISABLE_JIT=1) == "True False"


TOY = {
    "__init__.py": "",
    "step.py": """
from tbls_core.compiled.compiler import subroutine
from toy.sizes import (
    STEPS,
)

@subroutine
def step():
    return STEPS[0]
""",
    "sizes.py": "STEPS = (2, 7)",
    "state.py": "from collections import namedtuple\nState = namedtuple('State', 'factor spare')",
    "unrelated.py": "",
    "main.py": """
import numpy as np
from tbls_core import generate
from tbls_core.compiled import compiler
from tbls_core.compiled.compiler import at_full_speed, entry_point
from toy import state
from toy.step import step

compiler._PLAIN_SECONDS_BEFORE_LOADING = 0

@entry_point
def work(lists, given, out):
    out[0] = given.factor * step()

def run(insist=True, times=1):
    out = np.zeros(1, int)
    with at_full_speed(insist):
        for _ in range(times):
            work(generate(4).lists, state.State(factor=10, spare=0), out)
    print(out[0], "plain" if not work._compiled else "loaded" if work._compiled.stats.cache_hits else "compiled")
""",
}


@pytest.fixture
def toy(tmp_path):
    """Runs a function that compiles in a moment, in a new process, and says what it gave and how."""
    (tmp_path / "toy").mkdir()
    for name, text in TOY.items():
        (tmp_path / "toy" / name).write_text(text)

    def run(call="run()", **variables):
        return python(f"from toy.main import *; {call}", tmp_path, PYTHONDONTWRITEBYTECODE=1, **variables)

    return run


def test_compiled_code_is_used_once_it_is_on_disk_and_until_anything_that_it_uses_changes(toy, tmp_path):
    def edit(name, old, new):
        (tmp_path / "toy" / name).write_text(TOY[name].replace(old, new))

    assert [toy("run(False)"), toy()] == ["20 plain", "20 compiled"]
    edit("unrelated.py", "", "CHANGED = True")
    assert toy("run(False)") == "20 loaded"
    edit("sizes.py", "(2, 7)", "(3, 7)")  # a tuple, two imports away
    assert toy() == "30 compiled"
    edit("step.py", "STEPS[0]", "STEPS[1]")
    assert toy() == "70 compiled"
    edit("state.py", "factor spare", "spare factor")  # stale code would read the wrong field
    assert toy() == "70 compiled"
    assert len(list(tmp_path.rglob("*.nbc"))) == 1, "code from the earlier sources should be deleted"


def test_an_edit_made_while_a_process_runs_does_not_get_that_process_s_old_code(toy):
    assert toy("import pathlib; pathlib.Path('toy/sizes.py').write_text('STEPS = (3, 7)'); run()") == "20 compiled"
    assert toy() == "30 compiled"


def test_the_key_covers_every_module_that_import_linter_s_graph_leads_to():
    graph = grimp.build_graph("tbls_core", cache_dir=None)
    for module in graph.find_modules_that_directly_import("tbls_core.compiled.compiler"):
        assert sources_behind(module).keys() >= {module, *graph.find_upstream_modules(module)}, module


def test_small_work_that_goes_on_is_compiled(toy):
    assert toy("compiler._PLAIN_SECONDS_BEFORE_COMPILING = 0; run(False, 2)") == "20 compiled"


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_afresh(toy, tmp_path, ending):
    toy()
    (file,) = tmp_path.rglob(f"*.{ending}")
    whole = file.read_bytes()
    for damaged in (whole[: len(whole) // 2], whole[:-300] + bytes(200) + whole[-100:]):
        file.write_bytes(damaged)
        assert toy() == "20 compiled"
    assert toy() == "20 loaded"


def test_with_nowhere_to_write_it_compiles_in_memory(toy, tmp_path):
    (tmp_path / "toy" / "__pycache__").touch()  # a file in the way stops even root
    nowhere = dict.fromkeys(["HOME", "XDG_CACHE_HOME"], tmp_path / "toy" / "__pycache__")
    assert [toy(**nowhere), toy(**nowhere)] == ["20 compiled"] * 2


def test_a_full_disk_costs_only_the_cache(toy):
    pytest.importorskip("resource")
    assert toy("from resource import *; setrlimit(RLIMIT_FSIZE, (10, 10)); run()") == "20 compiled"
    assert [toy(), toy()] == ["20 compiled", "20 loaded"]
