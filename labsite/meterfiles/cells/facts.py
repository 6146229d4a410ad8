"""Headings of the columns that hold no levels: times, lengths and flags."""

import re
from enum import StrEnum


class Fact(StrEnum):
    START = "start"
    DATE = "date"
    TIME = "time"
    END = "end"
    END_DATE = "end_date"
    DURATION = "duration"
    OVERLOAD = "overload"
    EXCLUDED = "excluded"


_FACTS = {
    Fact.END_DATE: r"(stop|end) ?date|дата (окончания|конца)",
    Fact.DATE: r"(start ?|measurement )?date|дата( начала| измерени[яй]| замера)?",
    Fact.START: r"(period )?start( date)?( ?(&|and|/))?( ?time)?|begin|time ?stamp|начало( \w+)?"
    r"|date ?(&|and|/)? ?time|дата ?(и|/)? ?время( начала)?|время начала( \w+)?",
    Fact.TIME: r"time|время( измерени[яй]| замера)?",
    Fact.END: r"(stop|end)( date)?( ?time)?|конец|окончание( \w+)?|время (окончания|конца)( \w+)?",
    Fact.DURATION: r"(run |measurement )?duration|(elapsed|run|meas|measure|measurement) ?time"
    r"|elapsed|length|(длительность|продолжительность)( \w+)?|длит",
    Fact.OVERLOAD: r"(momentary |oba )?(over|overload(ed|s)?|ovl|ovld)( count| flag)?|перегр\w*",
    Fact.EXCLUDED: r"excluded?|invalid|pause|исключ\w*",
}


def fact_in(words: str, unit: float | None) -> Fact | None:
    """Find the fact that these words name in full. `unit` is that of time, if they end in one."""
    fact = next((fact for fact, pattern in _FACTS.items() if re.fullmatch(pattern, words)), None)
    if fact == Fact.TIME and unit:  # “time of measurement, min”, or seconds from the start
        return Fact.DURATION if " " in words else None
    return fact
