import io
import subprocess
import sys
import time
from types import ModuleType

import pandas as pd
import psutil
import pytest

from tbls_core import generate, solve
from tbls_core.experiments.table import read_table, write_table
from tbls_core.files import WRITERS
from tbls_core.files.samples import load_sample
from tests.browser.driver import TBLS
from tests.core.experiments.test_significance import sleep_table
from tests.processes import ended

SWEEP = "compare --n 60 --p1 0.9,0.95 --p2 0.2:0.6:0.4 --algorithms tbls,tbls-e,gs --instances"


def found(content):
    """All but the times, in order."""
    rows, notes = read_table(content)
    assert not notes
    return sorted((row._replace(seconds=0, growth_seconds=None) for row in rows), key=repr)


def test_on_an_instance_it_prints_a_summary_or_the_runs(tbls):
    status, out, _ = tbls("compare sample:lottery --algorithms tbls,gs --seeds 4 --seed 2 --format csv --workers 1")
    sizes = {(row.algorithm, row.seed): row.size for row in read_table(out.encode())[0]}
    lottery = load_sample("lottery")
    assert sizes == {(name, seed): solve(lottery, name, seed).size for name in ("tbls", "gs") for seed in range(2, 6)}
    status, out, err = tbls("compare sample:marriage-100 --algorithms tbls,mcs --iterations 2 --seeds 2 --workers 1")
    assert status == 0 and out.splitlines()[2].split()[:4] == ["MCS", "none", "none", "none"]
    assert "MCS reached no stable matching" in err


def test_a_killed_command_leaves_no_worker_and_carries_on_with_nothing_lost_or_doubled(tbls, tmp_path):
    path = tmp_path / "runs.csv"
    process = subprocess.Popen([*TBLS, *f"{SWEEP} 100 --workers 2 -o runs.csv".split()], cwd=tmp_path)
    while not path.exists() or path.stat().st_size < 3000:
        assert process.poll() is None
        time.sleep(0.005)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    assert len(workers) == 2
    assert all(map(ended, psutil.wait_procs(workers, timeout=2)[1]))
    before = path.read_bytes()
    assert 0 < len(read_table(before)[0]) < 1200

    status, _, err = tbls(f"{SWEEP} 100 -o runs.csv")
    assert status == 0 and f"has {len(read_table(before)[0]):,} of these runs" in err
    after = path.read_bytes()
    assert after.startswith(before) and len(found(after)) == 1200
    assert "to do" not in tbls(f"{SWEEP} 50 -o runs.csv")[2] and path.read_bytes() == after


def test_a_cluster_gives_the_same_runs(tbls, monkeypatch, tmp_path):
    # A worker would run the main script again, and a test of a page leaves that page as the main script.
    monkeypatch.setitem(sys.modules, "__main__", ModuleType("__main__"))
    distributed = pytest.importorskip("distributed")
    options = {
        "host": "127.0.0.1",
        "protocol": "tcp",
        "dashboard_address": "127.0.0.1:0",
        "scheduler_kwargs": {"dashboard": False},
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        status, out, _ = tbls(f"{SWEEP} 10 --format csv --scheduler {cluster.scheduler_address}")
        folder(tmp_path, 3)
        ruled = tbls(f"{ON_THE_FOLDER} --format csv --scheduler {cluster.scheduler_address}")[1]
    assert found(ruled.encode()) == found(tbls(f"{ON_THE_FOLDER} --format csv --workers 1")[1].encode()) != []
    assert status == 0 and len(found(out.encode())) == 120
    assert found(out.encode()) == found(tbls(f"{SWEEP} 10 --format csv")[1].encode())


def test_without_dask_the_extra_is_named(tbls, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    status, _, err = tbls(f"{SWEEP} 1 --scheduler unused")
    assert status == 2 and '".[cluster]"' in err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("compare sample:lottery --p1 0.5", "--p1 is for generated instances"),
        ("compare sample:residents --algorithms gsa2", "Use HPA instead"),
        ("compare --algorithms tbls,gs --against pdb", "one of the algorithms compared: tbls, gs"),
        ("compare --algorithms tbls --size-ratio 0.5,0.6 --against tbls", "one of 'TBLS, c = 0.5', 'TBLS, c = 0.6'"),
        ("compare --against tbls --format csv", "summary-csv"),
        ("compare --measure cost", "Add --against"),
        ("compare .", "There is no instance in ."),
        ("compare --workers 0", "number of workers"),
        ("compare -o nowhere/runs.csv", "Cannot write"),
        ("replay sample:lottery --algorithm mcs", "the player cannot show"),
    ],
)
def test_bad_input(tbls, line, message):
    status, out, err = tbls(line)
    assert (status, out) == (2, "") and message in err


def test_solve_exits_with_1_when_no_stable_matching_is_reached(tbls):
    status, out, err = tbls("solve sample:marriage-100 --algorithm mcs --iterations 2")
    assert status == 1 and "NOT STABLE" in out and "MCS reached no stable matching in 2 iterations" in err


RULE = "import random\nprint('loaded')\ndef any_move(moment):\n    return random.choice([*moment.adjustments, None])\n"
ON_THE_FOLDER = "compare bench --algorithms tbls,gs --rule mine.py:any_move --iterations 20 --seeds 2"


def folder(path, count):
    (path / "bench").mkdir()
    for seed in range(count):
        (path / "bench" / f"{seed}.json").write_bytes(WRITERS["json"](generate(20, p1=0.85, p2=0.7, seed=seed)))
    (path / "mine.py").write_text(RULE)


def test_a_folder_of_100_is_killed_midway_and_resumed_to_the_same_table(tbls, tmp_path):
    folder(tmp_path, 100)
    path = tmp_path / "bench" / "runs.csv"
    # The rule waits at the 51st file while this one exists, so the kill comes midway on a machine of any speed.
    (tmp_path / "wait").touch()
    waiting = "    while 'seed 50.' in moment.instance.description and os.path.exists('wait'):\n        time.sleep(1)\n"
    (tmp_path / "mine.py").write_text("import os, time\n" + RULE.replace("    return", f"{waiting}    return"))
    line = f"{ON_THE_FOLDER} --workers 1 -o bench/runs.csv"
    process = subprocess.Popen([*TBLS, *line.split()], cwd=tmp_path, stderr=subprocess.DEVNULL)
    while not path.exists() or path.read_bytes().count(b"\n") <= 300:
        assert process.poll() is None
        time.sleep(0.02)
    process.kill()
    process.wait()
    (tmp_path / "wait").unlink()
    before = path.read_bytes()
    assert 300 <= len(found(before)) <= 302

    status, out, err = tbls(f"{line} --against tbls")
    assert status == 0 and "Read 100 instances." in err and "paired over 100 instances" in err and "loaded" not in out
    uninterrupted = found(tbls(f"{ON_THE_FOLDER} --workers 1 --format csv")[1].encode())
    assert path.read_bytes().startswith(before) and found(path.read_bytes()) == uninterrupted
    assert len(uninterrupted) == 600 and {row.file for row in uninterrupted} == {f"{at}.json" for at in range(100)}
    assert tbls("compare bench/runs.csv --against tbls")[1] == out


def test_a_bad_file_is_named_and_a_rule_that_fails_stops_the_rest_with_its_line(tbls, tmp_path):
    folder(tmp_path, 2)
    (tmp_path / "bench" / "bad.json").write_text("{")
    (tmp_path / "mine.py").write_text("def any_move(moment):\n    return moment.nothing")
    status, out, err = tbls(f"{ON_THE_FOLDER} --workers 1 -o runs.csv")
    assert (status, out) == (2, "") and "Left out bad.json: " in err and "Traceback" not in err
    assert "any_move failed on 0.json, with the seed 0. mine.py, line 2: AttributeError" in err
    assert [row.algorithm for row in read_table((tmp_path / "runs.csv").read_bytes())[0]] == ["tbls", "gs"]


def test_separate_instances_get_one_line_of_advice(tbls, tmp_path):
    folder(tmp_path, 3)
    files = "bench/0.json bench/1.json bench/2.json"
    status, _, err = tbls(f"compare {files}")
    assert status == 2 and err.count("\n") == 1 and "separate instances" in err and "--each" in err
    status, out, _ = tbls(f"compare {files} --each --algorithms gs --seeds 1 --workers 1 --format csv")
    assert status == 0 and [row.file for row in read_table(out.encode())[0]] == files.split()


def test_a_saved_table_is_summed_up_in_each_format(tbls, tmp_path):
    (tmp_path / "runs.csv").write_text(write_table(sleep_table()), encoding="utf-8")
    status, out, _ = tbls("compare runs.csv --against tbls")
    assert status == 0 and " ".join(out.splitlines()[-1].split()) == "mine +15.80 +7.00 to +24.60 9 1 0 0.003"
    figures = pd.read_csv(io.StringIO(tbls("compare runs.csv --against tbls --format summary-csv")[1]), index_col=0)
    assert figures.loc["mine", "corrected_p_value"] == pytest.approx(0.002833, abs=5e-7)
    assert figures["size"].to_dict() == {"TBLS": 107.5, "mine": 123.3}
    assert tbls("compare runs.csv --against mine --measure cost --format latex")[1].count(r"\begin{tabular}") == 2
    assert "Leave out --seeds" in tbls("compare runs.csv --seeds 3")[2]
