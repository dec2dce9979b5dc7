"""A result as a workbook, and as a printable report that needs nothing but itself."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from tbls_core.explain.choices import choice_counts
from tbls_core.files.matchings import csv_text, rows_for_people
from tbls_core.files.own_workbook import workbook_bytes
from tbls_core.model.drafts.draft import FORMAT_VERSION
from tbls_core.model.gc_pause import without_collecting
from tbls_core.model.words import capitalised
from tbls_core.runs.result import Result
from tbls_ui.results import wording
from tbls_ui.wording.reading import assumptions
from tbls_ui.wording.results import figures, provenance, title_of


def _rows(table: pd.DataFrame) -> list[Any]:
    return [list(table.columns), *table.to_numpy().tolist()]


def with_own_columns(result: Result) -> list[list[str | int | None]]:
    """The columns that were carried along from the user's tables follow ours."""
    instance, (header, *rows) = result.instance, rows_for_people(result)
    for side, (names, columns) in enumerate(zip((instance.left, instance.right), instance.carried, strict=True)):
        for heading, texts in columns.items():
            header.append(f"{heading} ({instance.sides[side].one})" if heading in header else heading)
            by_name: dict[object, str] = dict(zip(names, texts, strict=True))
            for row in rows:
                row.append(by_name.get(row[side]) or None)
    return [header, *rows]


@without_collecting()
def result_csv(result: Result) -> bytes:
    return csv_text(with_own_columns(result)).encode("utf-8-sig")  # Excel needs the byte-order mark


def result_workbook(result: Result, others: wording.Yardstick) -> bytes:
    summary = [
        [title_of(result.instance)],
        [wording.verdict(result)],
        *([line] for line in wording.headline(result, others)),
        *(["Assumed in reading", line] for line in assumptions(result.instance)),
    ]
    return workbook_bytes(
        {
            "Matching": with_own_columns(result),
            "Places": _rows(wording.seats_table(result)),
            "Left out": _rows(wording.left_out_table(result)),
            "Summary": [*summary, [], *(figure[:2] for figure in figures(result))],
            "Settings": [("Format version", FORMAT_VERSION), *wording.settings_rows(result)],
        }
    )


def _table(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    def line(cells: Iterable[object], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    return (
        f"<table><thead>{line(header, 'th')}</thead><tbody>{''.join(line(row, 'td') for row in rows)}</tbody></table>"
    )


def _frame(title: str, table: pd.DataFrame) -> str:
    header, *rows = _rows(table)
    return f"<h2>{escape(title)}</h2>{_table(header, rows) if rows else '<p>None.</p>'}"


def _bars(result: Result, side: int) -> str:
    counts = choice_counts(result, side)
    bars = "".join(
        f'<tr><td>Choice {label}</td><td><span class="bar" style="width: {80 * count / max(counts.values()):.1f}%">'
        f"</span> {count:,}</td></tr>"
        for label, count in counts.items()
    )
    return (
        f'<div><h3>{escape(capitalised(result.instance.sides[side].many))}</h3><table class="bars">{bars}</table></div>'
    )


def _assumed(result: Result) -> str:
    lines = "".join(f"<li>{escape(line)}</li>" for line in assumptions(result.instance))
    return lines and f"<h2>Assumed in reading the files</h2><ul>{lines}</ul>"


def report_html(result: Result, others: wording.Yardstick) -> str:
    instance, title = result.instance, escape(title_of(result.instance))
    sections = [
        f"<h1>{title}: {escape(wording.verdict(result))}</h1>",
        f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in wording.headline(result, others))}</ul>",
        _assumed(result),
        f"<h2>Who got which choice</h2><p>{escape(wording.favoured(result))}</p>",
        f'<div class="sides">{"".join(_bars(result, side) for side in wording.sides_with_choices(result))}</div>',
        "" if instance.one_to_one else _frame("Places filled", wording.seats_table(result)),
        _frame("Left out, and empty places", wording.left_out_table(result)),
        _frame("The matching", wording.pairs_table(result)),
        f"<h2>Figures</h2>{_table(('Figure', 'Value', 'Meaning'), figures(result))}",
        f"<h2>How it was found</h2><p>{escape(f'{instance.outline()}. {provenance(result)}')}</p>",
        _table(("Setting", "Value"), wording.settings_rows(result)),
    ]
    style = Path(__file__).with_name("report.css").read_text(encoding="utf-8")
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f'<meta name="viewport" content="width=device-width, initial-scale=1"><style>{style}</style></head>\n'
        f"<body><main>{''.join(sections)}</main></body></html>\n"
    )
