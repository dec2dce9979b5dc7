"""The player's model, under ``node --test``. Python gives it real runs, and what is true of them."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tbls_core import generate, solve, stable_matchings
from tbls_core.explain.parting import parting_of
from tbls_core.files.samples import load_sample
from tbls_core.model.checker import check
from tbls_core.runs.hand_moves import HandMove
from tbls_core.runs.settings import Settings
from tbls_core.solver import start
from tbls_core.solvers.search.run import with_steps
from tbls_core.solvers.search.windows import opened_at
from tbls_ui.player.landscape import landscape
from tbls_ui.player.moment import MOMENT_KEYS
from tbls_ui.player.payload import comparison_payload, run_payload
from tests.small import couples_of

TESTS = sorted(Path(__file__).with_name("js").glob("*.test.mjs"))
SAVED = Path(__file__).parents[2] / "saved"


def played(result, opened=None):
    trace = result.trace if opened is None else opened_at(result, opened)
    return run_payload(result, trace=trace) | {"opened": opened}


def facts():
    lottery, strict = load_sample("lottery"), generate(6, p1=0, p2=0, seed=10)
    short = with_steps(solve(lottery))
    steered = start(lottery, Settings(iterations=1), (HandMove(1, (int(short.trace.rows["adjusted"][3]),)),))
    steered.finish()
    summed = with_steps(solve(generate(14, p1=0.8, seed=3), "tbls-plus", iterations=4000))
    second = solve(lottery, seed=1, iterations=2)
    halves = [matching[::2] for matching in map(short.trace.matching_at, range(short.iterations + 1))]
    return {
        "runs": {
            "short": played(short),
            "steered": played(steered.result()),
            "otherSeed": played(solve(lottery, seed=1)),
            "strict": played(with_steps(solve(strict, "gs"))),
            "residents": played(with_steps(solve(load_sample("residents"), iterations=30))),
            "summed": played(summed),
            "opened": played(summed, 2501),
        },
        "matchings": [short.trace.matching_at(at).tolist() for at in range(short.iterations + 1)],
        "second": {
            "comparison": comparison_payload(second, second.trace, parting_of(short, second)),
            "matchings": [second.trace.matching_at(at).tolist() for at in range(second.iterations + 1)],
        },
        "unstable": [
            {"pairs": half.tolist(), "blocking": check(lottery, couples_of(lottery, half.tolist())).blocking_pairs}
            for half in halves
        ],
        "lattices": [landscape(generate(22, p1=0, p2=0, seed=seed))["lattice"] for seed in (2, 6, 7, 16, 21)],
        "map": landscape(lottery)["matchings"],
        "stableCount": len(list(stable_matchings(lottery))),
        "momentKeys": MOMENT_KEYS,
        "savedLink": (SAVED / "link-v2.txt").read_text(encoding="utf-8").strip(),
    }


def test_the_model_under_node(tmp_path):
    if (node := shutil.which("node")) is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Node.js was not found: install it")
    (tmp_path / "facts.json").write_text(json.dumps(facts()), encoding="utf-8")
    environment = os.environ | {"TBLS_FACTS": str(tmp_path / "facts.json")}
    ran = subprocess.run([node, "--test", *TESTS], env=environment, capture_output=True, text=True)
    assert TESTS and ran.returncode == 0, ran.stdout + ran.stderr
