"""What one label says, in Russian or English: `LZeq 1.25kHz`, `Lмакс, дБА`, `Start Time`."""

import re
import unicodedata
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache

from calculations.bands import THIRDS, Bands
from calculations.weighting import Weighting
from labsite.meterfiles.cells import SECONDS_IN


class Fact(StrEnum):
    START = "start"
    DATE = "date"
    TIME = "time"
    END = "end"
    END_DATE = "end_date"
    DURATION = "duration"
    OVERLOAD = "overload"
    EXCLUDED = "excluded"


class Measure(StrEnum):
    EQUIVALENT = "eq"
    MAXIMUM = "max"
    EXPOSURE = "E"
    REVERBERATION = "T"
    OTHER = "other"  # a level that is not read, such as a minimum or a percentile


LEVEL_NAMES = ("LAeq", "LASmax", "LAFmax", "LAmax", "LAImax", "LAE")

_FACTS = {
    Fact.END_DATE: r"(stop|end) date|дата (окончания|конца)",
    Fact.DATE: r"(start |measurement )?date|дата( начала| измерени[яй]| замера)?",
    Fact.START: r"(period )?start( date)?( ?(&|and|/))?( ?time)?|begin|timestamp|начало( \w+)?"
    r"|date ?(&|and|/)? ?time|дата ?(и|/)? ?время( начала)?|время начала( \w+)?",
    Fact.TIME: r"time|время( измерени[яй]| замера)?",
    Fact.END: r"(stop|end)( date)?( ?time)?|конец|окончание( \w+)?|время (окончания|конца)( \w+)?",
    Fact.DURATION: r"(run )?duration|(elapsed|run|measure|measurement) time|elapsed|length"
    r"|(длительность|продолжительность)( \w+)?|длит",
    Fact.OVERLOAD: r"(momentary |oba )?(overload(ed|s)?|ovl|ovld)( count| flag)?|перегр\w*",
    Fact.EXCLUDED: r"excluded?|invalid|pause|исключ\w*",
}
_WEIGHTINGS: dict[str, Weighting] = {
    **dict.fromkeys(("a", "а"), "A"),
    **dict.fromkeys(("c", "с"), "C"),
    **dict.fromkeys(("z", "lin", "лин"), "Z"),
}
_DECIBELS = re.compile(r"(?<![^\W\d_])(?:db|дб)(?:[ (-]*(lin|лин|[aаcсz])(?![^\W_]))?")
_BANDWIDTH = re.compile(r"(?<![\d/])1[/⁄]([13])(?![\d/])(?: ?(?:oct|окт)\w*)?")
_DECORATION = re.compile(r"\((sr|th)\)|_dt|\+k[12]|\b[yhdmчд]{2,4}([:./-][a-zа-я]{2,4})+\b")
_BRACKETS = re.compile(r"[\[\](){}_%]|[,:;.](?!\d)|(?<!\d)[,:;]")
_FREQUENCY = re.compile(
    r"(?P<before>.*?)(?<![\d.,])(?P<whole>\d{1,2} \d{3}|\d+)(?:[.,](?P<part>\d+))?"
    r" ?(?:(?P<kilo>[kк])(?P<tail>\d*))? ?(?P<hertz>hz|гц)?(?: (?P<after>\D*))?"
)
_SYMBOL = re.compile(
    r"l?p?(?P<weighting>lin|[aаcсz])?f??(?P<before>[fsi])?"
    r"(?P<measure>eq|экв|max|макс|мах|min|мин|peak|pk(?:max)?|пик|e)(?P<after>[fsiaа])?t?"
)
_MEASURES = {
    **dict.fromkeys(("eq", "экв"), Measure.EQUIVALENT),
    **dict.fromkeys(("max", "макс", "мах"), Measure.MAXIMUM),
    "e": Measure.EXPOSURE,
}
_OTHER_LEVEL = re.compile(r"l[acz]?[fsi]?(\d\d|\d+[.,]\d+)|l[acz]?[fsi]|lcapt|lbk")
_REVERBERATION = re.compile(r"[tт]|rt|(t|т|rt)[236]0|reverberation(time)?|времяреверберации.*")
_DERIVED = re.compile(r"допуст|норм|пду|фон|превыш|limit|background")
_DETECTORS = {
    "S": r"slow|медл|\bs\b|asmax",
    "F": r"fast|быстр|\bf\b|afmax",
    "I": r"impuls|импульс|ai",
}
_OFF_CENTRE = 0.025  # `32` and `1259` name bands too
_LONGEST_HEADING = 200


@dataclass(frozen=True)
class Heading:
    words: str = ""  # without units and decoration
    fact: Fact | None = None
    measure: Measure | None = None
    detector: str = ""
    weighting: Weighting | None = None
    bands: Bands | None = None
    centres: tuple[str, ...] = ()  # two, where `1,250` may be 1.25 Hz or 1250 Hz
    names_hertz: bool = False
    time_unit: float | None = None  # s

    @property
    def level(self) -> str:
        """Give the one of LEVEL_NAMES that the label names, if any."""
        name = f"L{self.weighting}{self.detector}{self.measure}"
        return name if name in LEVEL_NAMES and not self.centres else ""


@lru_cache(maxsize=20_000)
def read_heading(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text[:_LONGEST_HEADING]).casefold().replace("ё", "е")
    unit, width = _DECIBELS.search(text), _BANDWIDTH.search(text)
    for pattern in (_DECORATION, _DECIBELS, _BANDWIDTH, _BRACKETS):
        text = pattern.sub(" ", text)
    words = text.strip(" -–—").split()
    time_unit = SECONDS_IN.get(words[-1]) if words else None
    without_unit = " ".join(words[:-1] if time_unit else words)
    heading = _timed(without_unit, time_unit) or _banded(" ".join(words))
    return replace(
        heading,
        weighting=heading.weighting or _WEIGHTINGS.get(unit[1] if unit else ""),
        bands=None if not width else "octave" if width[1] == "1" else "third",
    )


def _timed(words: str, unit: float | None) -> Heading | None:
    if _REVERBERATION.fullmatch(words.replace(" ", "")):
        return Heading(words, measure=Measure.REVERBERATION, time_unit=unit)
    for fact, pattern in _FACTS.items():
        if re.fullmatch(pattern, words):
            if fact == Fact.TIME and unit:  # “time of measurement, min”, or seconds from the start
                return Heading(words, Fact.DURATION if " " in words else None, time_unit=unit)
            return Heading(words, fact, time_unit=unit)
    return Heading(time_unit=unit) if unit and not words else None


def _banded(words: str) -> Heading:
    if (match := _FREQUENCY.fullmatch(words)) and (centres := _centres(match)):
        rest = _quantity(f"{match['before']} {match['after'] or ''}".strip(" -"))
        names_hertz = bool(match["hertz"] or match["kilo"])
        if rest.words in ("", "f") or rest.measure == Measure.EQUIVALENT:
            return replace(rest, words=words, centres=centres, names_hertz=names_hertz)
        if match["hertz"]:
            measure = None if rest.words in ("l", "lp") else rest.measure or Measure.OTHER
            return replace(rest, words=words, measure=measure, centres=centres, names_hertz=True)
    return _quantity(words)


def _centres(match: re.Match[str]) -> tuple[str, ...]:
    part = match["part"] or match["tail"] or ""
    value = float(f"{match['whole'].replace(' ', '')}.{part}") * (1000 if match["kilo"] else 1)
    values = (value, value * 1000) if len(part) == 3 and not match["kilo"] else (value,)
    slack = _OFF_CENTRE if value > 100 or value % 1 == 0 else 0.005
    return tuple(b for each in values for b in THIRDS if abs(each / float(b) - 1) < slack)


def _quantity(words: str) -> Heading:
    squeezed = re.sub("[ -]", "", words)
    if squeezed in ("sel", "sela"):
        return Heading(words, measure=Measure.EXPOSURE, weighting="A")
    if len(squeezed) > 2 and (symbol := _SYMBOL.fullmatch(squeezed)):
        return _from_symbol(words, symbol)
    if _OTHER_LEVEL.fullmatch(squeezed):
        return Heading(words, measure=Measure.OTHER)
    return Heading(words) if _DERIVED.search(words) else _from_phrase(words, squeezed)


def _from_symbol(words: str, symbol: re.Match[str]) -> Heading:
    after = symbol["after"] or ""
    weighting = _WEIGHTINGS.get(symbol["weighting"] or after)
    detector = (symbol["before"] or after.strip("aа")).upper()
    measure = _MEASURES.get(symbol["measure"], Measure.OTHER)
    if measure == Measure.EQUIVALENT and detector == "I":
        measure = Measure.OTHER
    return Heading(words, measure=measure, detector=detector, weighting=weighting)


def _from_phrase(words: str, squeezed: str) -> Heading:
    """“Уровень звука” is A-weighted by definition; “уровень звукового давления” is not."""
    is_sound_level = bool(re.search(r"уров\w* звука|a-weighted", words)) or squeezed in ("la", "lа")
    weighting: Weighting | None = "A" if is_sound_level else None
    if re.match(r"макс|max", words):
        detector = next((key for key, said in _DETECTORS.items() if re.search(said, words)), "")
        return Heading(words, measure=Measure.MAXIMUM, detector=detector, weighting=weighting)
    if re.match(r"минимальн|min\b|minimum|пиков|peak", words):
        return Heading(words, measure=Measure.OTHER)
    if is_sound_level or re.match(r"экв|equivalent", words):
        return Heading(words, measure=Measure.EQUIVALENT, weighting=weighting)
    return Heading(words)
