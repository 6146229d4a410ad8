"""One quantity, from its readings to its verdict (clauses 8 and 9)."""

from collections.abc import Mapping, Sequence

from calculations.levels import energy_mean
from calculations.noise.corrections import Term, background_correction, room_correction
from calculations.noise.documents import NoiseDocument
from calculations.noise.results import Quantity
from calculations.noise.uncertainty import uncertainty
from calculations.results import Verdict, Working, mean_working
from calculations.rounding import rounded

_MEAN = "8.1, (5)"
_MAXIMA = ("LAmax", "LAImax")
_CORRECTIONS = "K_{1} + K_{2} + K_{3} + K_{4} + K_{5}"


def rate_quantity(
    name: str,
    readings: Sequence[float | None],
    background: Sequence[float],
    limit: float | None,
    source_terms: Mapping[str, Term],
    document: NoiseDocument,
) -> Quantity:
    """Each sum is of figures as printed, so that the table adds up by hand."""
    levels = [level for level in readings if level is not None]
    mean, working = rounded(energy_mean(levels)), {"mean": mean_working("L_{m}", levels, _MEAN)}
    background_mean = None
    if background:
        background_mean = rounded(energy_mean(background))
        working["background"] = mean_working("L_{bg}", background, _MEAN)

    k1, working["K1"] = background_correction(mean, background_mean, document.rules.background)
    if document.sums_events(name):
        k1, working["K1"] = 0.0, Working(formula="", clause="3.22, 7.20", case="from_events")
    terms = {"K2": room_correction(document.unfurnished_room, name), **source_terms}
    working |= {symbol: term.working for symbol, term in terms.items()}
    corrections = [k1 or 0.0, *(term.value for term in terms.values())]
    corrected = rounded(mean + sum(corrections))
    working["corrected"] = _sum_working("L_{R}", "L_{m}", mean, corrections, "8.3, (1)")

    spread = uncertainty(levels, document)
    working |= spread.working
    rating = None
    if spread.expanded is not None:
        rating = rounded(corrected + spread.expanded)
        working["rating"] = Working(
            formula="L = L_{R} + U",
            clause="8.10, (9)",
            numbers={"L_{R}": corrected, "U": spread.expanded},
        )

    highest = highest_corrected = None
    if name in _MAXIMA:
        highest = rounded(max(levels))
        highest_corrected = rounded(highest + sum(corrections))
        working["highest"] = Working(
            formula="L_{h} = max L_{i}", clause="7.4", numbers={"L_{i}": levels}
        )
        working["highest_corrected"] = _sum_working("L_{hR}", "L_{h}", highest, corrections, "7.4")

    excess = None
    if limit is not None and rating is not None:
        excess, working["excess"] = _excess(rating, highest_corrected, limit)

    return Quantity(
        readings=[None if level is None else rounded(level) for level in readings],
        mean=mean,
        background=background_mean,
        K1=k1,
        **{symbol: term.value for symbol, term in terms.items()},
        corrected=corrected,
        u_a=spread.u_a,
        u_b=spread.u_b,
        U=spread.expanded,
        rating=rating,
        highest=highest,
        highest_corrected=highest_corrected,
        limit=limit,
        excess=excess,
        verdict=None if limit is None else _verdict(excess, told_apart=k1 is not None),
        working=working,
    )


def _sum_working(
    symbol: str, base_symbol: str, base: float, corrections: Sequence[float], clause: str
) -> Working:
    terms = {f"K_{{{index}}}": value for index, value in enumerate(corrections, 1)}
    return Working(
        formula=f"{symbol} = {base_symbol} + {_CORRECTIONS}",
        clause=clause,
        numbers={base_symbol: base, **terms},
    )


def _excess(rating: float, highest: float | None, limit: float) -> tuple[float, Working]:
    """A maximum is judged on the greater of its rating (table A.2) and its peak (7.4)."""
    numbers: dict[str, float | list[float]] = {"L": rating, "L_{lim}": limit}
    judged, formula = rating, "L − L_{lim}"
    if highest is not None:
        judged, formula = max(rating, highest), "max(L; L_{hR}) − L_{lim}"
        numbers["L_{hR}"] = highest
    # Not to 0.1: that would hide an excess over a limit given in hundredths.
    return rounded(judged - limit, 6), Working(formula=formula, clause="8.10", numbers=numbers)


def _verdict(excess: float | None, *, told_apart: bool) -> Verdict:
    if excess is None:
        return Verdict.UNDETERMINED
    if excess <= 0:
        return Verdict.COMPLIES
    return Verdict.EXCEEDS if told_apart else Verdict.UNDETERMINED
