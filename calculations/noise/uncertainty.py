"""Uncertainty of the mean level (clause 9), dB."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.levels import energy_mean
from calculations.noise.documents import NoiseDocument
from calculations.results import Working
from calculations.rounding import rounded

_TYPE_B_BY_CLASS = {1: 0.7, 2: 1.5}


@dataclass(frozen=True)
class Uncertainty:
    u_a: float | None
    u_b: float
    expanded: float | None
    working: dict[str, Working]


def type_a_uncertainty(levels: Sequence[float]) -> float:
    """Formula (6), about the unrounded energy mean. Needs two levels or more."""
    mean, count = energy_mean(levels), len(levels)
    return math.sqrt(math.fsum((level - mean) ** 2 for level in levels) / (count * (count - 1)))


def type_b_uncertainty(document: NoiseDocument) -> tuple[float, Working]:
    error = document.instrument_error
    if error is None:
        by_class = Working(formula="", clause="9", case="class_default")
        return _TYPE_B_BY_CLASS[document.meter_class], by_class
    stated = Working(formula="u_{B} = Δ/√3", clause="9, (7)", numbers={"Δ": error})
    return error / math.sqrt(3), stated


def uncertainty(levels: Sequence[float], document: NoiseDocument) -> Uncertainty:
    u_b, u_b_working = type_b_uncertainty(document)
    if len(levels) < 2:
        single = Working(formula="", clause="9, (6)", case="one_reading")
        working = {"u_a": single, "u_b": u_b_working, "U": single}
        return Uncertainty(None, rounded(u_b, 3), None, working)

    u_a, factor = type_a_uncertainty(levels), document.rules.coverage_factor
    working = {
        "u_a": Working(
            formula="u_{A} = √(Σ(L_{i} − L_{m})² / (n(n − 1)))",
            clause="9, (6)",
            numbers={
                "L_{i}": [rounded(level, 3) for level in levels],
                "L_{m}": rounded(energy_mean(levels), 3),
                "n": len(levels),
            },
        ),
        "u_b": u_b_working,
        "U": Working(
            formula="U = k √(u_{A}² + u_{B}²)",
            clause="9, (8)",
            numbers={"k": factor, "u_{A}": rounded(u_a, 3), "u_{B}": rounded(u_b, 3)},
        ),
    }
    expanded = rounded(factor * math.hypot(u_a, u_b))
    return Uncertainty(rounded(u_a, 3), rounded(u_b, 3), expanded, working)
