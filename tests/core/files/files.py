from tbls_core.files.options import ReadOptions
from tbls_core.files.reading import read_sources
from tbls_core.files.sources import Source


def read(*contents, suffix=".csv", **options):
    """Read files with these contents, under names that give nothing away. A tuple is (name, content)."""
    sources = [
        Source(content[1], content[0]) if isinstance(content, tuple) else Source(content, f"{'abcd'[at]}{suffix}")
        for at, content in enumerate(contents)
    ]
    return read_sources(sources, ReadOptions(**options))


def read_run_file(content):
    return read(content, suffix=".json")


def lists_of(instance):
    data = instance.to_dict()
    return {key: data[key] for key in ("left", "right", "capacities")}


def warned(instance, text):
    return any(text in warning for warning in instance.warnings)
