"""The manual's examples are run as they stand."""

import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from benchmarks.reproduction import EXPERIMENTS
from tbls_core import Instance
from tbls_core.files import read_instance
from tbls_core.files.text.numbered import write_numbered
from tbls_ui.cli import main
from tbls_ui.shell import page as pages
from tests.core.files.files import read
from tests.ui.shell.test_keeping import address
from tests.ui.test_pages import by_link

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def commands(page):
    return [line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("tbls ")]


@pytest.mark.parametrize("page", [*filter(commands, PAGES)], ids=lambda page: page.name)
def test_commands_succeed_in_the_order_given(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "tbls_ui.shell.server.serve", lambda *_, **__: print("served")
    )  # one of them is on every interface
    for line in commands(page):
        command, _, output = line.partition(" > ")
        assert main(command.split()[1:]) == 0, line
        printed = capsys.readouterr()
        assert printed.out or printed.err, line
        if output:
            Path(output).write_text(printed.out, encoding="utf-8")


def test_the_reproduction_names_the_commands_that_its_script_runs():
    named = re.findall(r"`tbls compare (.*?)`", (ROOT / "docs" / "reproduction.md").read_text(encoding="utf-8"))
    assert set(named) == {flags for name, flags in EXPERIMENTS.items() if not name.endswith("timed")}


ADDRESSES = {found for each in PAGES for found in re.findall(r"`/(\w+)\?(.*?)`", each.read_text(encoding="utf-8"))}


@pytest.mark.parametrize(("name", "query"), sorted(ADDRESSES))
def test_addresses_open_what_they_name(name, query):
    app = by_link(query, getattr(pages, name.upper()))
    assert not app.error and query.partition("&")[0] in address(app)


@pytest.mark.parametrize("code", [code for page in PAGES for code in blocks(page, "python")])
def test_python_examples_give_a_stable_result(code):
    names = {}
    exec(code, names)
    assert names["result"].stable


FORMATS = ROOT / "docs" / "formats.md"
EXAMPLE = {
    "left": {"Ana": [["North", "South"]], "Bo": ["North", "South"], "Cy": ["North"]},
    "right": {"North": ["Bo", "Ana", "Cy"], "South": ["Ana", "Bo"]},
    "capacities": {"North": 2, "South": 1},
}
RIGHT, PLACES, *LEFT_TABLES = blocks(FORMATS, "csv")


@pytest.mark.parametrize("language", ["text", "json", "yaml"])
def test_each_whole_example_is_the_one_instance(language):
    (text,) = blocks(FORMATS, language)
    assert read_instance(text).to_dict() == EXAMPLE
    assert read_instance(f"```{language}\n{text}```\n").to_dict() == EXAMPLE


def test_the_example_of_rules_has_each_kind():
    assert [*read_instance(*blocks(FORMATS, "rules")).rules_by_name()] == ["fixed", "barred", "minimums", "supervisors"]


def test_the_numbered_example_is_too():
    (text,) = blocks(FORMATS, "numbered")
    assert text == write_numbered(Instance.from_dict(EXAMPLE)).partition("\n\n")[0] + "\n"
    assert read_instance(text).lists.rank.tolist() == Instance.from_dict(EXAMPLE).lists.rank.tolist()


@pytest.mark.parametrize("left", LEFT_TABLES, ids=lambda text: text[:24])
def test_each_table_example_is_too(left):
    assert read(left, RIGHT).to_dict() == read(f"```csv\n{left}```", RIGHT).to_dict() == EXAMPLE
    indifferent = {"North": [["Ana", "Bo", "Cy"]], "South": [["Ana", "Bo"]]}
    assert read(left, PLACES).to_dict() == EXAMPLE | {"right": indifferent}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]


def test_the_notebook_runs_and_prints_what_it_was_saved_with():
    def printed(notebook):
        return "".join(output.get("text", "") for cell in notebook.cells for output in cell.get("outputs", []))

    notebook = nbformat.read(ROOT / "docs" / "tabu.ipynb", as_version=4)
    saved = printed(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": ROOT}}).execute()
    assert saved, "the notebook should be saved with its output"
    assert printed(notebook) == saved
    (player,) = (cell for cell in notebook.cells if cell.source == "show(result)")
    assert player.outputs[0].data["text/html"].startswith("<iframe")
