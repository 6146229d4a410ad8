"""Which quantity a label names, told from its parts: symbol, weighting, detector and unit."""

import re
from dataclasses import dataclass, replace
from enum import IntEnum, StrEnum

from calculations.weighting import Weighting


class Measure(StrEnum):
    EQUIVALENT = "eq"
    MAXIMUM = "max"
    EXPOSURE = "E"
    REVERBERATION = "T"
    OTHER = "other"  # a level that is not read, such as a minimum or a percentile
    RUNNING = "running"  # a level over more than its own row
    NO_LEVEL = "no level"  # per cent, pascals, clarity, insulation


class Preference(IntEnum):
    """Where several columns give one level, the one that comes first here is read."""

    OF_THE_ROW = 0  # `LAeq_dt`, or `LAeq 1s` in a log of seconds
    PLAIN = 1
    TIME_WEIGHTED = 2  # `LAFeq`
    OF_SOME_TIME = 3  # `LAeq(t)`, which may run from the start of the measurement
    IMPLIED = 4  # `Уровень звука`, `dB(A)`
    OF_SOMETHING_ELSE = 5  # under `Limit` or `Фон`


@dataclass(frozen=True)
class Quantity:
    words: str = ""  # without units and decoration
    measure: Measure | None = None
    detector: str = ""
    weighting: Weighting | None = None
    preference: Preference = Preference.PLAIN
    decay: str = ""  # `T20` or `T30`, where a reverberation time says which
    says_level: bool = False  # it names decibels or a sound level, if not which one


WEIGHTINGS: dict[str, Weighting] = {
    **dict.fromkeys(("a", "а"), "A"),
    **dict.fromkeys(("c", "с"), "C"),
    **dict.fromkeys(("z", "lin", "лин"), "Z"),
}
NOT_MEASURED = re.compile(r"допуст|норм|пду|фон|превыш|limit|background")

_SYMBOL = re.compile(
    r"l?p?(?P<weighting>lin|[aаcсz])?f??(?P<before>[fsi])?"
    r"(?P<measure>eq|экв|max|макс|мах|min|мин|peak|pk(?:max)?|пик|e)"
    r"(?P<after>[fsiaаcz])?(?P<time>[tт])?"
)
_MEASURES = {
    **dict.fromkeys(("eq", "экв"), Measure.EQUIVALENT),
    **dict.fromkeys(("max", "макс", "мах"), Measure.MAXIMUM),
    "e": Measure.EXPOSURE,
}
_SPELT_OUT = {
    "eq": r"equivalent|эквивалентн\w{2,3}",
    "max": r"maximum|максимальн\w{2,3}|максимум",
    "min": r"minimum|минимальн\w{2,3}|минимум",
    "peak": r"пиков\w{2,3}",
    "lae": r"sela?",
}
_DETECTORS = {"S": r"slow|медл\w*|s", "F": r"fast|быстр\w*|f", "I": r"impuls\w*|импульс\w*|i"}
_LEVEL_WORD = re.compile(r"lp?|spl|levels?|noise|sound|уров(ень|н\w+)|узд|шума?|звука?")
_FILLER = re.compile(
    r"values?|pressure|weight(ed|ing)|continuous|main|broadband|global|measured|short|in|в|по"
    r"|(ch|channel|p|mic|канал)\d?|значени[ея]|измеренн\w+|звукового|давления|"
)
_OTHER_LEVEL = re.compile(
    r"l[acz]?[fsi]?(\d\d|\d+[.,]\d+)|l[acz]?[fsi]\d?|l[acz]?n\d+|lcapt|lbk|l[acz]?(den|dn)"
    r"|l['′’]?nt?w?|lw[aа]?"
)
_RUNNING = re.compile(
    r"\b(prev|running|cumul|accum|moving|sliding|rolling|нараста|накопл|скольз)|eq\d+['\"]"
)
_REVERBERATION = re.compile(
    r"((mean|average|avg|средн\w+) )?"
    r"(([tт]|rt) ?[236]0\b|rt\b|reverb(eration)?\b(?! (room|chamber))|врем\w+ реверберации|[tт]$)"
)
# `Room 1 T30` is a time, but `BT:T30` and `r T30` only say how good one is.
_NAMED_DECAY = re.compile(r"(\w{3}|\d)[ -]+(r?t[236]0|rt)\b")
_NO_LEVEL = re.compile(
    r"\b(edt|[cd][58]0|c7|topt|t60m|sti|snr|iacc|r['′’]w?|rw|dnt?w?|alpha|α|std|stdev|stddev|ско)\b"
    r"|unct|uncertain|correl|deviation|absorption|reduction|insulation|attenuation|clarity"
    r"|(transmission|insertion) loss|difference|coefficient|temperature|humidity|speed|phase"
    r"|coherence|quality|\berr(or)?\b|sigma|confidence|linearity|curvature"
    r"|\bcount|^[δ∆]"
    r"|неопредел|погрешн|отклонени|поглощени|изоляци|снижени|разност|коэффициент|температур"
    r"|влажност|скорост"
)
_NO_SOUND_PRESSURE = re.compile(r"vibrat|accelerat|sound power|вибро|вибрац|мощност")
_SOUND_LEVEL = re.compile(r"уров\w* звука|a-weighted|^l ?[aа]$")
_ABOUT_A_LEVEL = re.compile(r"((экв|макс)\w* )?уров\w* звук|(equivalent|max\w*) (sound )?level")
_OPENS_WITH_A_MEASURE = re.compile(r"экв|equivalent|макс|max|минимальн|min|пиков|peak")
_NAMES_A_LEVEL = re.compile(
    r"\b(lp?[12]?|b2|spl|levels?|noise|background|source|receiv\w+|уров(ень|н\w+)|узд|шум\w*"
    r"|фон\w*|источник\w*|приемн\w+|пву|пну|send\w*|[tr]x|(in|out)side|снаружи|внутри)\b"
)


def read_quantity(words: str) -> Quantity:
    tokens = list(dict.fromkeys(re.split(r"[ /-]+", words)))
    squeezed = "".join(tokens)
    if symbol := _symbol(squeezed):
        return replace(symbol, words=words)
    if _OTHER_LEVEL.fullmatch(squeezed):
        return Quantity(words, Measure.OTHER)
    if _RUNNING.search(words) and re.search("eq|экв", words):
        return Quantity(words, Measure.RUNNING)
    if _NO_SOUND_PRESSURE.search(words) or (
        _NO_LEVEL.search(words) and not _ABOUT_A_LEVEL.match(words)
    ):
        return Quantity(words, Measure.NO_LEVEL)
    if _REVERBERATION.match(words) or _NAMED_DECAY.search(words):
        decay = re.search(r"[tт] ?([23]0)\b", words)
        return Quantity(words, Measure.REVERBERATION, decay=f"T{decay[1]}" if decay else "")
    found = None if NOT_MEASURED.search(words) else _from_phrase(words) or _from_parts(tokens)
    return replace(found or Quantity(), words=words, says_level=bool(_NAMES_A_LEVEL.search(words)))


def names_only_a_level(words: str) -> bool:
    """Say whether the words add nothing to a unit beside them, as in `Noise level, dBA`."""
    return all(_LEVEL_WORD.fullmatch(each) or _FILLER.fullmatch(each) for each in words.split())


def _symbol(text: str) -> Quantity | None:
    text = next((short for short, said in _SPELT_OUT.items() if re.fullmatch(said, text)), text)
    symbol = _SYMBOL.fullmatch(text)
    if not symbol or (symbol["measure"] == "e" and not re.fullmatch(r"l\w*e[aа]?", text)):
        return None
    after = symbol["after"] or ""
    weighting = WEIGHTINGS.get(symbol["weighting"] or after)
    detector = (symbol["before"] or after.strip("aаcz")).upper()
    measure = _MEASURES.get(symbol["measure"], Measure.OTHER)
    preference = Preference.OF_SOME_TIME if symbol["time"] else Preference.PLAIN
    return _settled(Quantity("", measure, detector, weighting, preference))


def _settled(quantity: Quantity) -> Quantity:
    """Fast and Slow make no difference to an equivalent level, but Impulse does."""
    if quantity.measure != Measure.EQUIVALENT or not quantity.detector:
        return quantity
    if quantity.detector == "I":
        return replace(quantity, measure=Measure.OTHER)
    return replace(
        quantity, detector="", preference=max(quantity.preference, Preference.TIME_WEIGHTED)
    )


def _detector(token: str) -> str:
    return next((key for key, said in _DETECTORS.items() if re.fullmatch(said, token)), "")


def _from_parts(tokens: list[str]) -> Quantity | None:
    """Read parts in any order, such as `Max level A Fast`. Every one of them must be known."""
    rest = [each for each in tokens if not (_symbol(each) or names_only_a_level(each))]
    if any(each not in (*WEIGHTINGS, "la", "lа", "t") and not _detector(each) for each in rest):
        return None
    found = _joined(tokens)
    if found and "t" in rest:
        return replace(found, preference=Preference.OF_SOME_TIME)
    return found


def _joined(tokens: list[str]) -> Quantity | None:
    symbols = [symbol for symbol in map(_symbol, tokens) if symbol]
    if not symbols:
        return None
    if len({each.measure for each in symbols}) > 1:  # the highest LAeq, say
        return Quantity(measure=Measure.OTHER)
    weightings = [each.weighting for each in symbols]
    if len({*weightings} - {None}) > 1:  # `LCeq-LAeq`
        return Quantity(measure=Measure.OTHER)
    weightings += [WEIGHTINGS.get(token.removeprefix("l") or token) for token in tokens]
    detectors = [*(each.detector for each in symbols), *map(_detector, tokens)]
    return _settled(
        replace(
            symbols[-1],
            weighting=next(filter(None, weightings), None),
            detector=next(filter(None, detectors), ""),
        )
    )


def _from_phrase(words: str) -> Quantity | None:
    """“Уровень звука” is A-weighted by definition; “уровень звукового давления” is not."""
    is_sound_level = bool(_SOUND_LEVEL.search(words))
    if not (is_sound_level or _OPENS_WITH_A_MEASURE.match(words)):
        return None
    tokens = [
        each for each in re.split(r"[ /-]+", words) if each != "с"
    ]  # “with”, and no weighting
    if any(_OTHER_LEVEL.fullmatch(each) for each in tokens if re.search(r"\d", each)):
        return Quantity(measure=Measure.OTHER)
    found = _joined(tokens)
    if not is_sound_level:
        return found
    found = found or Quantity(measure=Measure.EQUIVALENT, preference=Preference.IMPLIED)
    return replace(found, weighting=found.weighting or "A")
