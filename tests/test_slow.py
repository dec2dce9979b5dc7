"""The list of slow tests stays true, and the order of the files loses none."""

from pathlib import Path

from tests import slow

ROOT = Path(__file__).parents[1]


def test_every_file_and_test_that_is_listed_as_slow_exists():
    assert not list(slow.gone(ROOT)), "rename or remove these in tests/slow.py"


def test_a_name_that_has_gone_is_noticed(monkeypatch):
    monkeypatch.setattr(slow, "SLOW", {"tests/test_gone.py": slow.EVERY_TEST, "tests/test_docs.py": ("test_gone",)})
    assert list(slow.gone(ROOT)) == ["tests/test_gone.py", "tests/test_docs.py::test_gone"]


def test_slow_files_are_begun_first_and_alternate_with_those_of_the_browser(monkeypatch):
    monkeypatch.setattr(slow, "SLOW", dict.fromkeys(["longest", "not chosen", "long"], slow.EVERY_TEST))
    one, two, three = (slow.BROWSER + name for name in "123")
    order = slow.in_starting_order(["quick", one, two, three, "long", "longest"])
    assert order == [one, "longest", two, "long", three, "quick"]
