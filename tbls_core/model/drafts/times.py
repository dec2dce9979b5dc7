"""Parsing the times at which a form's responses were sent."""

import re
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

_DATE = r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4})"
_TIME = r"(\d{1,2})[:.](\d\d)(?:[:.](\d\d))?"
_DATE_AND_TIME = re.compile(rf"{_DATE}[ T,]+{_TIME}\s*(?:([ap])\.?m)?", re.IGNORECASE)  # a time zone is ignored


def parse_times(texts: Iterable[str]) -> dict[str, datetime]:
    """Return the time for each text that holds one.

    A date such as 3/4/2027 has two readings. The one that fits the most texts is used for all of them, and if both
    fit, the one that puts the times closest together.

    >>> [str(time) for time in parse_times(["3/4/2027 9:05 pm", "3/5/2027 8:00 am", "never"]).values()]
    ['2027-03-04 21:05:00', '2027-03-05 08:00:00']
    """
    distinct = list(dict.fromkeys(texts))
    readings = [dict(_parse(distinct, is_day_first)) for is_day_first in (True, False)]
    return min(readings, key=lambda times: (-len(times), _span(list(times.values()))))


def _span(times: list[datetime]) -> timedelta:
    return max(times) - min(times) if times else timedelta()


def _parse(texts: list[str], is_day_first: bool) -> Iterator[tuple[str, datetime]]:
    for text in texts:
        match = _DATE_AND_TIME.match(text)
        if match is None:
            continue
        first, middle, last, hour, minute, second = (int(number or 0) for number in match.groups()[:6])
        if len(match[1]) == len("2027"):
            year, month, day = first, middle, last
        elif is_day_first:
            day, month, year = first, middle, last
        else:
            month, day, year = first, middle, last
        if half_of_day := match[7]:
            hour = hour % 12 + (12 if half_of_day.lower() == "p" else 0)
        try:
            yield text, datetime(year + 2000 if year < 100 else year, month, day, hour, minute, second)
        except ValueError:
            continue
