"""Helpers for the tests of the readers."""

from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source


def read(*contents, suffix=".csv", **options):
    """Read files with these contents. They are called a.csv, b.csv and so on, unless given as (name, content)."""
    sources = []
    for index, given in enumerate(contents):
        name, content = given if isinstance(given, tuple) else (f"{'abcd'[index]}{suffix}", given)
        sources.append(Source(content, name))
    return read_sources(sources, ReadOptions(**options))


def read_run_file(content):
    return read(content, suffix=".json")


def lists_of(instance):
    data = instance.to_dict()
    return {key: data[key] for key in ("left", "right", "capacities")}


def warned(instance, text):
    return any(text in warning for warning in instance.warnings)
