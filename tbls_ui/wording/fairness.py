"""How each group fares, as sentences and as a table, for the page and the papers."""

from typing import Any

from tbls_core.explain.fairness import FALSE_ALARMS, Breakdown, Figure, GroupResult, Measure
from tbls_core.model.instance import Instance
from tbls_core.model.words import capitalised, counted, joined, percent

TITLES = {
    Measure.PLACED: "Placed",
    Measure.FIRST_CHOICE: "At a first choice",
    Measure.AVERAGE_CHOICE: "Average choice",
}
WORSE, BETTER, WITHIN = "Worse", "Better", "Within chance"

_GROUPS_TOLD = 3


def value_in_words(measure: Measure, value: float | None) -> str:
    if value is None:
        return "–"
    return f"{value:.2f}" if measure is Measure.AVERAGE_CHOICE else percent(round(value, 9))


def standing(group: GroupResult) -> str:
    if any(figure.is_worse for figure in group.figures.values()):
        return WORSE
    return BETTER if any(figure.is_better for figure in group.figures.values()) else WITHIN


def fairness_sentences(breakdown: Breakdown) -> list[str]:
    """Name the groups that do worse than chance explains or, if none does, those that do better."""
    for wanted in (WORSE, BETTER):
        groups = [group for group in breakdown.groups if standing(group) == wanted]
        if groups:
            sentences = [_on_a_group(breakdown.column, group) for group in groups[:_GROUPS_TOLD]]
            if others := [group.label for group in groups[_GROUPS_TOLD:]]:
                sentences.append(f"So {'does' if len(others) == 1 else 'do'} {joined(others)}.")
            return sentences
    return [f"No group stands out by {breakdown.column}. Every difference is within what chance gives."]


def _on_a_group(column: str, group: GroupResult) -> str:
    is_worse = standing(group) == WORSE
    measure, figure = next(
        (measure, figure)
        for measure, figure in group.figures.items()
        if (figure.is_worse if is_worse else figure.is_better)
    )
    lead = f"{column} “{group.label}” does {'worse' if is_worse else 'better'} than chance explains"
    return f"{lead}: {_against_the_rest(measure, figure)}"


def _against_the_rest(measure: Measure, figure: Figure) -> str:
    own, rest, own_by_lottery, rest_by_lottery = (
        value_in_words(measure, value)
        for value in (figure.value, figure.of_the_rest, figure.by_lottery, figure.of_the_rest_by_lottery)
    )
    fact = {
        Measure.PLACED: f"{own} are placed",
        Measure.FIRST_CHOICE: f"{own} have a first choice",
        Measure.AVERAGE_CHOICE: f"its average choice is {own}",
    }[measure]
    return f"{fact}, against {rest} for everyone else. A lottery gives {own_by_lottery} against {rest_by_lottery}."


def fairness_rows(breakdown: Breakdown, instance: Instance) -> list[list[Any]]:
    """The first row is the header. Each figure is followed by the lottery's."""
    has_offers = any(group.offered for group in breakdown.groups)
    header = [breakdown.column, capitalised(instance.sides[0].many)]
    for measure in breakdown.groups[0].figures:
        header += [TITLES[measure], "By lottery"]
    rows: list[list[Any]] = [[*header, *(["Offered a seat"] if has_offers else []), "Against the rest"]]
    for group in breakdown.groups:
        row: list[Any] = [group.label, group.people]
        for measure, figure in group.figures.items():
            for value in (figure.value, figure.by_lottery):
                is_a_count = measure is Measure.PLACED
                row.append(round((value or 0) * group.people) if is_a_count else value_in_words(measure, value))
        rows.append([*row, *([group.offered] if has_offers else []), standing(group)])
    return rows


def how_fairness_is_judged(breakdown: Breakdown) -> str:
    sentences = [
        "A group is within chance if as many people picked at random could well have fared as it did. With labels "
        f"given at random, some group would stand out less than once in {1 / FALSE_ALARMS:.0f} times.",
        f"The lottery's figures are the average of {counted(breakdown.lotteries, 'lottery', 'lotteries')}. "
        "If they show the same gap, it comes from the choices and rankings, and not from the method.",
    ]
    if any(group.offered for group in breakdown.groups):
        sentences.append("An offer of an empty seat does not count as placed, since a lottery makes no offers.")
    return " ".join(sentences)
