"""The player's JavaScript and CSS, ready to put in a page."""

import gzip
import re
from functools import cache
from pathlib import Path

from plotly.offline import get_plotlyjs

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'^import \{[^}]*\} from "([\w./-]+\.js)";\n', re.MULTILINE)


@cache
def stylesheet() -> str:
    """All the files of ``css``, joined in the order of their names."""
    return "\n".join(path.read_text(encoding="utf-8") for path in sorted((_HERE / "css").glob("*.css")))


@cache
def script(entry: str) -> str:
    """A module of ``js/hosts`` and all that it imports, as one module: Streamlit takes one, and there is no build step.

    The files are simply joined, imports first, so a top-level name must be unique across them.
    """
    sources: dict[Path, str] = {}

    def include(path: Path) -> None:
        if path not in sources:
            source = path.read_text(encoding="utf-8")
            for imported in _IMPORT.findall(source):
                include((path.parent / imported).resolve())
            sources[path] = _IMPORT.sub("", source)

    include(_HERE / "js" / "hosts" / entry)
    return "\n".join(sources.values())


@cache
def packed_plotly() -> bytes:
    """The copy of plotly.js that the plotly package ships. Gzipped, it is under a third of the size."""
    return gzip.compress(get_plotlyjs().encode(), compresslevel=6, mtime=0)
