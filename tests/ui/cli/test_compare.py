import subprocess
import sys
import time
from types import ModuleType

import psutil
import pytest

from tbls_core import solve
from tbls_core.experiments.table import read_table
from tbls_core.files.samples import load_sample
from tests.browser.driver import TBLS
from tests.processes import ended

SWEEP = "compare --n 60 --p1 0.9,0.95 --p2 0.2:0.6:0.4 --algorithms tbls,tbls-e,gs --instances"


def found(content):
    """All but the times, in order."""
    rows, notes = read_table(content)
    assert not notes
    return sorted((row._replace(seconds=0) for row in rows), key=repr)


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


def test_a_cluster_gives_the_same_runs(tbls, monkeypatch):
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
