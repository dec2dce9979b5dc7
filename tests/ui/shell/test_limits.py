"""Past a limit there is a clear refusal, however the value comes, and it costs little."""

import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest

from tbls_core import InstanceError, generate, solve
from tbls_core.files import WRITERS, read_instance
from tbls_core.files.matchings import read_matching
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.files.run_file import write_run
from tbls_core.model.errors import InputError
from tbls_ui.shell import page
from tbls_ui.shell.limits import PAGE_LIMITS
from tests.ui.test_pages import by_link, instance_of, press


def workbook(rows):
    """A workbook whose one sheet has this XML for its rows."""
    original, output = zipfile.ZipFile(io.BytesIO(workbook_bytes({"Lists": [["a"]]}))), io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    return output.getvalue()


def lines(pattern, count):
    return "".join(map(pattern.format, range(count))).encode()


WISHES = json.dumps(list("abcdefghijklmnopqrstu"), separators=",:")
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{at + 1}: &a{at + 1} [*a{at}, *a{at}]\n" for at in range(40))
TOO_LARGE = {
    "size.txt": (lambda: b"a" * (51 * 2**20), "more than 50 MB"),
    "unpacked.xlsx": (lambda: workbook(b" " * (101 * 2**20)), "unpacks to more than 100 MB"),
    "far-right.xlsx": (lambda: workbook(lines('<row><c r="XFD2"><v>{}</v></c></row>', 9000)), "5,000,000 cells"),
    "far-down.xlsx": (lambda: workbook(b'<row r="2000000000"><c><v>1</v></c></row>'), "5,000,000 cells"),
    "commas.csv": (lambda: b"," * 40_000_000, "5,000,000 names, numbers or cells"),
    "ragged.csv": (lambda: b"a," * 50_000 + lines("\nr{},a", 50_000), "5,000,000 cells"),
    "brackets.json": (lambda: b'{"a": [' + b"[]," * 15_000_000 + b"[]]}", "5,000,000 names"),
    "run.json": (
        lambda: b'{"format": "tbls-run",\n  "log": {"a": [' + b"[]," * 15_000_000 + b"[]]}}",
        "5,000,000 names",
    ),
    "words.txt": (lambda: b"a: " + b"b " * 20_000_000, "5,000,000 names"),
    "nested.json": (lambda: b"[" * 1_000_000, "nested too deeply"),
    "nested.yaml": (lambda: b"[" * 21 + b"]" * 21, "The limit is 20 levels"),
    "aliases.yaml": (ALIASES.encode, "aliases stand for more than 2,000,000"),
    "agents.txt": (lambda: lines("m{}: w\n", 1_000_000), "100,000 agents"),
    "agents.csv": (lambda: b"Name,Choice 1\n" + lines("m{},w\n", 300_000), "100,000 agents"),
    "agents.json": (lambda: b'{"left": {' + lines('"m{}": [],', 500_000) + b'"m": []}}', "100,000 agents"),
    "pairs.json": (
        lambda: b'{"left": {' + lines(f'"m{{}}": {WISHES},', 99_000) + b'"m": []}}',
        "more than 2,000,000 pairs",
    ),
    "strangers.txt": (
        lambda: lines("m{}: a b c d e\n", 50_000) + b"\n" + lines("w{}:\n", 9000),
        "The same in 49,999 more",
    ),
}
# Caps on processor time, and not on the clock, so that a busy machine makes no difference.
UNDER_A_CAP = """
import resource, sys, time
from pathlib import Path
import openpyxl, psutil
from tbls_core.model.errors import InputError
from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source
from tbls_ui.shell.limits import PAGE_LIMITS

resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 600 * 2**20, resource.RLIM_INFINITY))
for path in map(Path, sys.argv[1:]):
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + 20, resource.RLIM_INFINITY))
    try:
        print(read_sources([Source(path.read_bytes(), path.name)], ReadOptions(), PAGE_LIMITS))
    except InputError as error:
        print(error.summary()[-1], flush=True)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce a cap on memory")
def test_files_past_a_limit_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    for name, (make, _) in TOO_LARGE.items():
        (tmp_path / name).write_bytes(make())
    ran = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *TOO_LARGE], cwd=tmp_path, capture_output=True, text=True)
    for name in TOO_LARGE:
        (tmp_path / name).unlink()
    assert ran.returncode == 0, ran.stdout + ran.stderr
    for (name, (_, message)), refusal in zip(TOO_LARGE.items(), ran.stdout.splitlines(), strict=True):
        assert message in refusal, name


@pytest.mark.parametrize("form", [*WRITERS, "run"])
def test_an_instance_at_the_limits_is_read_and_one_past_them_is_not(form):
    instance = generate(30, p1=0.5)
    content = write_run(solve(instance)) if form == "run" else WRITERS[form](instance)
    exactly = replace(PAGE_LIMITS, agents=30, pairs=instance.lists.pair_count)
    assert read_instance(content, exactly) == instance
    for name in ("agents", "pairs"):
        with pytest.raises(InstanceError, match=f"{name}, which is the limit"):
            read_instance(content, replace(exactly, **{name: getattr(exactly, name) - 1}))


def test_the_numbers_of_a_runs_log_do_not_count_as_values():
    result = solve(generate(100, p1=0.95))
    limits = replace(PAGE_LIMITS, values=5000)
    assert len(result.trace.kinds) > limits.values
    assert read_instance(write_run(result), limits) == result.instance


def test_a_matching_has_the_same_limits(table_1):
    with pytest.raises(InputError, match="5,000,000 names"):
        read_matching(b"," * 6_000_000, table_1, PAGE_LIMITS)


def test_the_page_holds_uploads_and_typed_text_to_its_limits(table_1):
    app, text = by_link("", page.INSTANCE), lines("m{}:\n", 200_100)
    app.file_uploader[0].set_value([("many.txt", text, "text/plain")]).run()
    app.text_area(key="editor.text").set_value(text.decode())
    press(app, "Use these lists")
    assert ["100,000 agents" in error.value for error in app.error] == [True, True]
    assert instance_of(app) == table_1


def test_the_exact_solver_is_refused_an_instance_too_large_and_results_offer_a_search_instead():
    app = by_link("n=21000&p1=0.9995&algorithm=exact")
    assert "takes 200,000 acceptable pairs" in app.warning[0].value and not app.session_state["visit"].search.runs
    app.selectbox(key="settings.algorithm").set_value("gs").run()
    assert [button.label for button in app.main.button] == ["Find the best allocation"]
