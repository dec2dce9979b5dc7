"""Cells that are ranks or scores, as grids and long tables have them."""

from tbls_core.files.options import VALUES
from tbls_core.files.tables.columns import Headed
from tbls_core.model.drafts.parts import Reading
from tbls_core.model.drafts.values import Valued, as_ties, evident_values, is_ranking, number_in
from tbls_core.model.drafts.vocabulary import BLANKS, RANK, SCORE, choice_number, mentions
from tbls_core.model.errors import shown

DISPUTED = "disputed"  # a label says ranks, but the numbers say scores


class Numbers:
    """Reads cells as numbers, remembering each text, since a grid repeats few of them."""

    def __init__(self, faults: list[str]) -> None:
        self.faults = faults
        self.ordinal = False  # whether any was written like "1st choice"
        self._known: dict[str, float | None] = {}

    def read(self, text: str, place: str, heading: str) -> float | None:
        if text in self._known:
            return self._known[text]
        value = number_in(text)
        if value is None and (value := choice_number(text)) is not None:
            self.ordinal = True
        if value is None and text.lower() not in BLANKS:
            self.faults.append(
                f"{place}: {shown(text)}, under {shown(heading)}, is no rank or score. "
                "Write a number, or leave the cell empty if the pair is unacceptable."
            )
        else:
            self._known[text] = value
        return value


def hinted(*labels: str) -> str | None:
    """What the nearest label that says either calls the numbers."""
    for label in labels:
        if mentions(label, RANK) != mentions(label, SCORE):
            return "ranks" if mentions(label, RANK) else "scores"
    return None


def give_ties(reading: Reading, lists: list[Valued], options: list[str], said: str | None, label: str) -> None:
    """Turn the numbers into each row's ties, deciding what they are if nothing has ``said``."""
    values = None if said == DISPUTED else said or evident_values(lists, len(options))
    if values is None:
        reading.faults.append(
            f"{label}: it is unclear whether low or high numbers are better. Set the option values to ranks or scores."
        )
        values = "scores"
    elif said is None:
        reading.warnings.append(
            f"{label}: the numbers were taken to be {VALUES[values]}. If not, set the option values."
        )
    reading.told = f" Its numbers are {VALUES[values]}."
    reading.merit += all(is_ranking(value for value, _ in valued if value) for valued in lists) and values != "scores"
    zeros = values != "scores" and any(value == 0 for valued in lists for value, _ in valued)
    from_zero = zeros and all(sorted(value for value, _ in valued) == list(range(len(valued))) for valued in lists)
    if zeros:
        reading.warnings.append(f"{label}: 0 was taken to mean {'the first choice' if from_zero else 'not ranked'}.")
    for row, valued in zip(reading.rows, lists, strict=True):
        kept = [item for item in valued if item[0] or from_zero]
        if values != "order":
            row.ties = as_ties(kept, values)
        elif all(value + from_zero in range(1, len(options) + 1) for value, _ in kept):
            row.ties = [[options[int(value + from_zero) - 1]] for value, _ in kept]
        else:
            reading.faults.append(f"{row.place}: an order may hold only the numbers 1 to {len(options)}.")


def holds_values(headed: Headed, at: int) -> bool:
    texts = headed.filled(at)
    return headed.is_numeric(at) or 2 * sum(choice_number(text) is not None for text in texts) > len(texts)
