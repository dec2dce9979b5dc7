"""The researchers' examples, on far fewer and smaller instances than they name."""

import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from tbls_core import generate, solve

DOCS = Path(__file__).parents[3] / "docs"
QUICKLY = (
    "TRAINING_INSTANCES, TEST_SIZES, TEST_INSTANCES_OF_EACH_SIZE, SEEDS, ITERATIONS, SECONDS = 2, [200], 2, 1, 30, 0.01"
)


def test_the_notebook_on_learning_fits_a_rule_and_compares_it():
    notebook = nbformat.read(DOCS / "learning.ipynb", as_version=4)
    sizes = next(cell for cell in notebook.cells if cell.cell_type == "code")
    assert re.findall("[A-Z_]{5,}", sizes.source) == re.findall("[A-Z_]{5,}", QUICKLY)
    sizes.source = QUICKLY
    NotebookClient(notebook, timeout=600).execute()
    printed = "".join(output.get("text", "") for cell in notebook.cells for output in cell.get("outputs", []))
    assert printed.count("Corrected p") == 2 and len(re.findall(r"^learned .* 2 of 2$", printed, re.MULTILINE)) == 2


def test_the_guides_rule_never_repeats_a_move_within_its_tenure():
    guide, names = (DOCS / "researchers.md").read_text(encoding="utf-8"), {}
    exec(re.search(r"```python title=mine.py\n(.*?)```", guide, re.DOTALL)[1], names)
    history = solve(generate(30, p1=0.92, p2=0.7, seed=1), iterations=150, choose=names["tabu"](seed=0)).history()
    assert history.groupby(["agent", "owner"])["iteration"].diff().min() > 50
