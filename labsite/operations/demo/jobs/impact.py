"""Made-up impact sound work: a floor in a building, a covering, and a bare slab."""

from collections.abc import Sequence

from calculations.bands import RATED_BANDS
from calculations.rounding import rounded
from labsite.operations.demo.laboratory import DemoLaboratory

_UNDER_A_SCREED = (
    *(58, 59.5, 60.4, 59.2, 58.1, 56.6, 55, 53.1),
    *(51, 48.4, 45.2, 41.9, 38, 34.1, 30, 26.2),
)
_BACKGROUND = (38, 36.5, 35, 33.1, 31, 29.4, 27.7, 26, 24.8, 24, 23.1, 22.6, 22, 21.7, 21.5, 21.4)
_TIMES = (1.4, 1.3, 1.25, 1.2, 1.1, 1.05, 1, 1, 0.95, 0.95, 0.9, 0.9, 0.85, 0.8, 0.75, 0.7)
_SLAB = (64.8, 66, 67.1, 68, 68.4, 69.2, 69.9, 70.3, 71, 71.2, 71.9, 72.3, 72.6, 72.9, 72.4, 71.8)
_LAID = (63.9, 64.6, 65, 65.2, 64.7, 64.1, 62.8, 60.5, 57.9, 54, 50.2, 45.7, 41.5, 37.6, 34, 31.1)


def _thirds(levels: Sequence[float], scatter: float = 0) -> dict[str, float]:
    return {
        band: rounded(level + scatter * (-1) ** index, 2)
        for index, (band, level) in enumerate(zip(RATED_BANDS["third"], levels, strict=True))
    }


def load(lab: DemoLaboratory) -> None:
    project = lab.project(
        lab.client,
        name="Перекрытия нового дома",
        address="г. Примерск, Садовая ул., д. 14",
        purpose="Оценка изоляции ударного шума",
    )
    shared = {
        "instruments": [lab.meter, lab.calibrator, lab.tapping_machine, lab.weather_meter],
        "temperature": 20,
        "humidity": 45,
    }

    setup = {
        "construction": "Железобетонная плита 180 мм, упругий слой 8 мм, стяжка 50 мм.",
        "source_room": "Гостиная квартиры 12, 4-й этаж",
        "receiving_room": "Гостиная квартиры 8, 3-й этаж",
        "volume": 52.4,
        "maximum": 60,
        "requirement_source": "Задание заказчика",
    }
    field = lab.measurement(
        project, "impact_measurement", started_at=lab.at(12, 11), setup=setup, **shared
    )
    for position, scatter in enumerate((0.6, -0.4, 0.2, -0.7), 1):
        places = {"tapping": position, "microphone": position}
        lab.reading(field, thirds=_thirds(_UNDER_A_SCREED, scatter), extras=places)
    lab.reading(field, role="background", thirds=_thirds(_BACKGROUND))
    lab.reading(field, role="reverberation", thirds=_thirds(_TIMES))
    lab.issue(field)

    for method, answers, spectra in (
        (
            "floor_covering",
            {"construction": "Линолеум на вспененной основе, 3,5 мм"},
            {"bare": _SLAB, "covered": _LAID},
        ),
        (
            "bare_floor",
            {"construction": "Железобетонная плита 140 мм", "mass": 330},
            {"levels": _SLAB},
        ),
    ):
        tested = lab.measurement(
            project, method, started_at=lab.at(14, 10), setup=answers, **shared
        )
        for role, levels in spectra.items():
            lab.reading(tested, role=role, thirds=_thirds(levels))
        lab.issue(tested)
