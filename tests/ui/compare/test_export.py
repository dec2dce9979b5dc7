"""Users' text stays text in LaTeX, in CSV and in charts."""

import csv
import io
import json
import shutil
import subprocess

import pytest

from tbls_core.experiments.summary import frame_of
from tbls_ui.compare import figures
from tbls_ui.wording.latex import escaped
from tbls_ui.wording.summaries import against_summary, instances_summary, means_summary
from tests.core.experiments.test_significance import on_files

NAMES = [r"\input{x} 50% a_b & $#~^", '[1]* <b>"q"</b> |`--', "=1+1", "Zoë Łø ç λ 名 🙂", "TBLS", "Instance", "* }"]
ROWS = [
    row._replace(file=NAMES[int(row.instance[1:])])
    for number, name in enumerate(["tbls", *NAMES])
    for row in on_files(name, [[5 + number, 6], [7, 9], [number, None]])
]
RUNS = frame_of(ROWS)
SUMMARIES = [means_summary(RUNS, len(ROWS)), against_summary(RUNS, NAMES[0], "size"), instances_summary(RUNS, "cost")]


def test_each_special_character_is_escaped():
    assert escaped(NAMES[0]) == r"\textbackslash{}input\{x\} 50\% a\_b \& \$\#\textasciitilde{}\textasciicircum{}"
    assert all(summary.latex().isascii() for summary in SUMMARIES)


def test_the_tables_compile(tmp_path):
    if (engine := shutil.which("pdflatex")) is None:
        pytest.skip("pdflatex was not found")
    tables = "\n".join(summary.latex() for summary in SUMMARIES)
    (tmp_path / "paper.tex").write_text(rf"\documentclass{{article}}\begin{{document}}{tables}\end{{document}}")
    flags = ["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape"]
    compiled = subprocess.run([engine, *flags, "paper.tex"], cwd=tmp_path, capture_output=True, text=True)
    assert compiled.returncode == 0 and (tmp_path / "paper.pdf").exists(), compiled.stdout[-2000:]


def test_no_cell_is_a_formula_and_a_negative_number_stays_a_number():
    tables = [list(csv.reader(io.StringIO(summary.csv()))) for summary in SUMMARIES]
    assert not any(cell.startswith("=") for table in tables for line in table for cell in line)
    header, first, *_ = tables[1]
    assert first[0] == "TBLS" and float(first[header.index("difference")]) == -0.5


def test_every_contender_has_a_name_of_its_own():
    assert {"TBLS", "TBLS (other)"} <= set(RUNS["contender"]) and RUNS["contender"].nunique() == len(NAMES) + 1


@pytest.mark.parametrize(
    "draw",
    [
        figures.overall_means,
        figures.size_against_cost_across_instances,
        lambda runs: figures.against(runs, NAMES[1], "size"),
        lambda runs: figures.by_instance(runs, "size"),
        lambda runs: figures.spread(runs[runs["instance"] == "i0"]),
        lambda runs: figures.size_against_cost(runs[runs["instance"] == "i0"]),
    ],
)
def test_a_name_is_no_markup_in_a_chart(draw):
    drawn = json.dumps(json.loads(draw(RUNS).to_json()))
    assert "<b>" not in drawn and "&lt;b&gt;" in drawn


def test_the_rings_are_round_the_runs_that_nothing_beats():
    rows = on_files("tbls", [[9, 8]], cost=4) + on_files("gs", [[7, 6]], cost=1)
    rings = figures.size_against_cost(frame_of(rows)).data[-1]
    assert (rings.name, rings.x.tolist(), rings.y.tolist()) == ("Unbeaten", [1, 4], [7, 9])
