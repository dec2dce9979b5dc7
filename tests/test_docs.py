"""The manual's examples are run as they stand."""

import re
from pathlib import Path

import pytest

from tbls_core.formats import read_instance

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("code", [code for page in PAGES for code in blocks(page, "python")])
def test_python_examples_give_a_stable_result(code):
    names = {}
    exec(code, names)
    assert names["result"].stable


def test_the_format_examples_are_one_instance():
    page = ROOT / "docs" / "formats.md"
    notation, as_json = (read_instance(blocks(page, language)[0]) for language in ("text", "json"))
    assert notation == as_json
    assert notation.outline() == "3 residents, 3 hospitals, 4 acceptable pairs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / (file or page.name)
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings]
