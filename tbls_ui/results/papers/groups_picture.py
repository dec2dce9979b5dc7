"""The picture of the Groups tab as SVG, for a report that runs no script."""

from html import escape

from tbls_core.explain.fairness import Breakdown, Figure, Measure
from tbls_ui.results.groups_chart import axis_range
from tbls_ui.wording.fairness import TITLES, value_in_words

# In pixels. The picture is scaled to the width of the page.
_WIDTH, _LABELS_WIDTH, _GAP = 760, 170, 24
_ROW, _ABOVE, _BELOW = 22, 22, 44
_LONGEST_LABEL = 24  # characters


def groups_svg(breakdown: Breakdown) -> str:
    groups, measures = breakdown.groups, list(breakdown.groups[0].figures)
    bottom = _ABOVE + _ROW * len(groups)
    parts = [
        _text(_LABELS_WIDTH - 10, _middle(row), _shortened(group.label), "end") for row, group in enumerate(groups)
    ]
    panel_width = (_WIDTH - _LABELS_WIDTH) / len(measures)
    for position, measure in enumerate(measures):
        parts += _panel(breakdown, measure, _LABELS_WIDTH + position * panel_width, panel_width - _GAP)
    parts += _legend(bottom + _BELOW - 10)
    return (
        f'<svg class="groups" viewBox="0 0 {_WIDTH} {bottom + _BELOW}" role="img" '
        f'aria-label="The figures of the table below, as a picture">{"".join(parts)}</svg>'
    )


def _panel(breakdown: Breakdown, measure: Measure, left: float, width: float) -> list[str]:
    low, high = axis_range(breakdown, measure)
    bottom = _ABOVE + _ROW * len(breakdown.groups)

    def x_of(value: float) -> float:
        return left + (value - low) / (high - low) * width

    def marks(figure: Figure, y: float) -> list[str]:
        drawn = [f'<path class="rule" d="M{left:.1f} {y}h{width:.1f}"/>']
        if figure.by_chance is not None:
            drawn.append(_band(x_of(figure.by_chance[0]), x_of(figure.by_chance[1]), y))
        if figure.by_lottery is not None:
            drawn.append(_diamond(x_of(figure.by_lottery), y))
        if figure.value is not None:
            drawn.append(_dot(x_of(figure.value), y))
            if figure.is_worse or figure.is_better:
                drawn.append(_ring(x_of(figure.value), y))
        return drawn

    parts = [_text(left + width / 2, _ABOVE / 2, TITLES[measure], "middle")]
    for row, group in enumerate(breakdown.groups):
        parts += marks(group.figures[measure], _middle(row))
    for tick in _ticks(low, high, measure):
        parts.append(f'<path class="rule" d="M{x_of(tick):.1f} {_ABOVE}V{bottom + 3}"/>')
        parts.append(_text(x_of(tick), bottom + 12, value_in_words(measure, tick), "middle"))
    return parts


def _ticks(low: float, high: float, measure: Measure) -> list[float]:
    """Return up to four round values between the two."""
    steps = (digit * 10**power for power in range(8) for digit in (1, 2, 5))  # in hundredths
    step = next(step for step in steps if (high - low) * 100 / step < 4)
    ticks = (hundredths / 100 for hundredths in range(int(low * 100) // step * step, int(high * 100) + 1, step))
    return [tick for tick in ticks if tick >= max(low, 0) and (measure is Measure.AVERAGE_CHOICE or tick <= 1)]


def _legend(y: float) -> list[str]:
    x = [_LABELS_WIDTH + offset for offset in (10, 140, 250, 420)]
    return [
        *(_dot(x[0], y), _text(x[0] + 14, y, "This allocation")),
        *(_diamond(x[1], y), _text(x[1] + 14, y, "A lottery")),
        *(_band(x[2] - 10, x[2] + 10, y), _text(x[2] + 16, y, "What chance gives")),
        *(_ring(x[3], y), _text(x[3] + 16, y, "Beyond chance")),
    ]


def _middle(row: int) -> float:
    return _ABOVE + _ROW * (row + 0.5)


def _shortened(label: str) -> str:
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def _band(left: float, right: float, y: float) -> str:
    return f'<rect class="chance" x="{left:.1f}" y="{y - 7}" width="{right - left:.1f}" height="14"/>'


def _diamond(x: float, y: float) -> str:
    return f'<path class="lottery" d="M{x:.1f} {y - 6}l6 6l-6 6l-6 -6z"/>'


def _dot(x: float, y: float) -> str:
    return f'<circle class="value" cx="{x:.1f}" cy="{y}" r="4.5"/>'


def _ring(x: float, y: float) -> str:
    return f'<circle class="beyond" cx="{x:.1f}" cy="{y}" r="9"/>'
