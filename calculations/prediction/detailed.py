"""The detailed model (4.2): each path band by band, and their sum."""

import math
from dataclasses import dataclass

from calculations.bands import RATED_BANDS, band_range
from calculations.impact.rating import rate
from calculations.levels import decibels, energy_sum
from calculations.prediction.checks import check_detailed
from calculations.prediction.documents import DetailedDocument, FlankingElement, LaboratoryPath
from calculations.prediction.floating import FloatingFloor, check_covering
from calculations.prediction.inputs import Inputs, Levels, is_light
from calculations.prediction.results import Accuracy, DetailedResult, Path
from calculations.prediction.simplified import volume_term
from calculations.results import Working
from calculations.rounding import rounded

_ACCURACY = {"vertical": Accuracy(usual=2), "horizontal": Accuracy(usual=3, bias=5)}
_LOWEST_BAND, _HIGHEST_BAND = 50, 5000

Term = tuple[float, str, Levels | float]  # its factor, its symbol, and its value in each band


@dataclass(frozen=True)
class Sum:
    """Unrounded levels, each with its working."""

    levels: dict[str, float]
    working: dict[str, Working]


class DetailedModel:
    def __init__(self, document: DetailedDocument) -> None:
        self.document, floor = document, document.floor
        self.centres = self._bands_in_every_spectrum()
        self.inputs = Inputs(document.bands, self.centres)
        self.inputs.list_mass("floor", floor)
        impact, insulation = self.inputs.floor_levels(floor)
        self.laboratory_insulation = insulation
        self.situ = self.inputs.in_situ("floor", floor)
        self.impact = {b: impact[b] + self.situ.correction[b] for b in self.centres}  # (13)
        self.insulation = {b: insulation[b] - self.situ.correction[b] for b in self.centres}  # (14)
        self.reduction = self.inputs.reduction(document.covering)

    def _bands_in_every_spectrum(self) -> list[str]:
        bands, spectra = self.document.bands, [each for _path, each in self.document.all_spectra()]
        possible = band_range(bands, _LOWEST_BAND, _HIGHEST_BAND) if spectra else RATED_BANDS[bands]
        return [band for band in possible if all(band in spectrum for spectrum in spectra)]

    def add_up(self, formula: str, clause: str, *terms: Term) -> Sum:
        def values(band: str) -> list[float]:
            return [each if isinstance(each, int | float) else each[band] for *_rest, each in terms]

        levels, working = {}, {}
        for band in self.centres:
            pairs = list(zip(terms, values(band), strict=True))
            levels[band] = math.fsum(factor * value for (factor, *_rest), value in pairs)
            numbers: dict[str, float | list[float]] = {
                term[1]: rounded(value, 2) for term, value in pairs
            }
            working[band] = Working(formula=formula, clause=clause, numbers=numbers)
        return Sum(levels, working)

    def direct(self) -> Sum:
        return self.add_up(
            "L_{n,d} = L_{n,situ} − ΔL − ΔL_{d}",
            "4.2.3, (19)",
            (1, "L_{n,situ}", self.impact),
            (-1, "ΔL", self.reduction),
            (-1, "ΔL_{d}", self.inputs.given("ceiling", self.document, "ceiling_reduction")),
        )

    def flanking(self, key: str, element: FlankingElement) -> Sum:
        floor, length = self.document.floor, element.junction_length
        self.inputs.list_mass(key, element)
        insulation = (
            self.inputs.given(key, element, "R") if element.R else self.laboratory_insulation
        )
        lining = self.inputs.given(key, element, "lining")
        situ = self.inputs.in_situ(key, element)
        least = -math.inf
        if situ.has_default_length and self.situ.has_default_length:
            least = decibels(length * (1 / floor.area + 1 / element.area))  # (18)
        junction = self.inputs.junction(key, element, floor, least)

        def velocity_difference(band: str) -> float:
            lengths = self.situ.absorption_length[band] * situ.absorption_length[band]
            return max(junction - decibels(length / math.sqrt(lengths)), 0)  # (16)

        return self.add_up(
            "L_{n,ij} = L_{n,situ} − ΔL + (R_{i,situ} − R_{j,situ})/2 − ΔR_{j} − D_{v}"
            " − 10 lg √(S_{i}/S_{j}) | D_{v} = K − 10 lg(l/√(a_{i} a_{j})) ≥ 0",
            "4.2.3, (20)",
            (1, "L_{n,situ}", self.impact),
            (-1, "ΔL", self.reduction),
            (0.5, "R_{i,situ}", self.insulation),
            (-0.5, "R_{j,situ}", {b: insulation[b] - situ.correction[b] for b in self.centres}),
            (-1, "ΔR_{j}", lining),
            (-1, "D_{v}", {band: velocity_difference(band) for band in self.centres}),
            (-1, "10 lg √(S_{i}/S_{j})", decibels(floor.area / element.area) / 2),
        )

    def from_laboratory(self, key: str, path: LaboratoryPath) -> Sum:
        in_situ = path.junction_length / self.document.floor.area
        tested = path.laboratory_junction_length / path.laboratory_area
        return self.add_up(
            "L_{n,ij} = L_{n,f} + 10 lg(S_{lab} l/(S l_{lab})) + c_{i} + c_{j}"
            " | c = 10 lg(T_{s,situ}/T_{s,lab})",
            "(D.2)",
            (1, "L_{n,f}", self.inputs.given(key, path, "Ln_f")),
            (1, "10 lg(S_{lab} l/(S l_{lab}))", decibels(in_situ / tested)),
            (1, "c_{i}", self.inputs.given(key, path, "source_correction")),
            (1, "c_{j}", self.inputs.given(key, path, "receiving_correction")),
        )

    def total(self, paths: list[Sum]) -> Sum:
        by_band = {band: [path.levels[band] for path in paths] for band in self.centres}
        return Sum(
            {band: energy_sum(levels) for band, levels in by_band.items()},
            {
                band: Working(
                    formula="L′_{n} = 10 lg Σ10^{L_{i}/10}",
                    clause="(11), (12)",
                    numbers={"L_{i}": [rounded(level, 2) for level in levels]},
                )
                for band, levels in by_band.items()
            },
        )

    def rated_path(self, name: str, path: Sum, total: Sum) -> Path:
        bands = self.document.bands
        own, whole = (
            energy_sum(each.levels[b] for b in RATED_BANDS[bands]) for each in (path, total)
        )
        share = Working(
            formula="100 % × 10^{(L − L_{sum})/10}",
            clause="",
            numbers={"L": rounded(own, 2), "L_{sum}": rounded(whole, 2)},
            case="share",
        )
        rating = rate(path.levels, bands, **path.working, share=share)
        return Path(**dict(rating), name=name, share=rounded(100 * 10 ** ((own - whole) / 10)))


def calculate_detailed(document: DetailedDocument) -> DetailedResult:
    model = DetailedModel(document)
    direct = [model.direct()] if document.arrangement == "vertical" else []
    flanking = [
        (
            each.name,
            model.flanking(str(place), each)
            if isinstance(each, FlankingElement)
            else model.from_laboratory(str(place), each),
        )
        for place, each in enumerate(document.paths)
    ]
    total = model.total([*direct, *(path for _name, path in flanking)])
    standardized = model.add_up(
        "L′_{nT} = L′_{n} − 10 lg(0.032 V)",
        "(3)",
        (1, "L′_{n}", total.levels),
        (-1, "10 lg(0.032 V)", volume_term(document.volume)),
    )
    mismatch = check_covering(document.covering, floor_is_light=is_light(document.floor))
    floating = FloatingFloor.of(document.covering)
    return DetailedResult(
        method=document.method,
        direct=model.rated_path("direct", direct[0], total) if direct else None,
        flanking=[model.rated_path(name, path, total) for name, path in flanking],
        normalized=rate(total.levels, document.bands, **total.working),
        standardized=rate(standardized.levels, document.bands, **standardized.working),
        accuracy=_ACCURACY[document.arrangement],
        inputs=model.inputs.used,
        findings=[
            *model.inputs.findings,
            *mismatch,
            *(floating.check_units() if floating else []),
            *check_detailed(document, model.centres),
        ],
    )
