"""The building of GOST R EN 12354-2, Annex E, by both models."""

import json
from importlib.resources import files
from typing import Any

from labsite.operations.demo.laboratory import DemoLaboratory

_ANNEX_E = {"data": "estimated", "reference": "ГОСТ Р ЕН 12354-2, приложение Е"}
_TYPED = {**_ANNEX_E, "situ": "typed", "substance": "other"}


def load(lab: DemoLaboratory) -> None:
    project = lab.project(
        lab.client,
        name="Проект жилого дома",
        address="г. Примерск, Проектная ул., участок 3",
        purpose="Расчёт ударного шума на стадии проекта",
    )
    shared: dict[str, Any] = {
        "instruments": [],
        "calibration_before": None,
        "calibration_after": None,
    }
    setup = {
        **{"length": 5, "width": 4, "height": 2.5},
        "floor": {**_TYPED, "description": "Бетон 140 мм", "mass": 322},
        "covering": _ANNEX_E,
        "wall_1": {**_TYPED, "description": "Газобетон 120 мм", "mass": 96},
        "wall_2": {**_TYPED, "description": "Кирпич 100 мм", "mass": 190, "junction": "rigid_t"},
    }
    detailed = lab.measurement(
        project, "impact_prediction", started_at=lab.at(20, 10), setup=setup, **shared
    )
    cases = json.loads(files("calculations.prediction").joinpath("cases.json").read_bytes())
    example = cases[0]["input"]
    inner, _opposite, outer, _opposite = example["flanking"]
    parts = {
        "floor": example["floor"],
        "covering": example["covering"],
        "wall_1": inner,
        "wall_2": outer,
    }
    for part, fields in parts.items():
        for quantity, value in fields.items():
            if isinstance(value, dict):
                lab.reading(detailed, role=f"{part}_{quantity}", octaves=value)
    lab.issue(detailed)

    setup = {
        "floor": {"description": "Бетон 140 мм", "mass": 322},
        "covering": {"data": "screed", "mass": 80, "stiffness": [8]},
        **{"flanking_masses": [190, 190, 96, 96], "volume": 50},
    }
    method = "impact_prediction_simplified"
    lab.issue(lab.measurement(project, method, started_at=lab.at(20, 9), setup=setup, **shared))
