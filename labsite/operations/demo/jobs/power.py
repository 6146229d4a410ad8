"""A made-up air conditioner, cooling and heating."""

from calculations.power.documents import POWER_BANDS
from calculations.rounding import rounded
from labsite.operations.demo.laboratory import DemoLaboratory

_FAN = (
    *(34, 35.2, 36, 37.1, 38.4, 38, 37.5, 37.2, 36.4, 35.8, 35),
    *(33.6, 32, 30.3, 28.1, 26, 23.8, 21.5, 19.4, 17.6, 16),
)


def _thirds(shift: float, hum: float = 0) -> dict[str, float]:
    levels = dict(zip(POWER_BANDS["third"], _FAN, strict=True))
    levels["315"] += hum
    return {band: rounded(level + shift) for band, level in levels.items()}


def load(lab: DemoLaboratory) -> None:
    project = lab.project(
        lab.client,
        name="Испытания кондиционера",
        address="г. Примерск, Лабораторный проезд, д. 1, камера 2",
        purpose="Определение заявляемых шумовых характеристик",
    )
    setup = {
        "unit": "Внутренний блок сплит-системы «Бриз-09» (вымышленная модель), заводской № 2604.",
        **{"mounting": "C", "mounting_distance": 1.8, "surface_absorption": 0.03},
        **{"given": "hemisphere", "radius": 2, "K2": 0.6, "air_speed": 0.4, "mode_count": 2},
        "mode_1": {
            "indoor_air_nominal": 27,
            "indoor_air": 26.6,
            "outdoor_air_nominal": 35,
            "outdoor_air": 35.4,
        },
        "mode_2": {
            **{"operation": "heating", "indoor_air_nominal": 20, "indoor_air": 20.3},
            **{"outdoor_air_nominal": 7, "outdoor_air": 6.5},
        },
    }
    test = lab.measurement(
        project, "sound_power", started_at=lab.at(16, 14), setup=setup, temperature=23, humidity=48
    )
    for mode, shift, hum in (("mode_1", 0, 0), ("mode_2", 1.6, 4)):
        for scatter in (0.5, -0.3, 0.9, -0.8, 0.1, -0.6, 0.7, 0.2, -0.4, 0.3):
            lab.reading(test, role=f"{mode}_pressure", thirds=_thirds(shift + scatter, hum))
    lab.reading(test, role="background", thirds=dict.fromkeys(POWER_BANDS["third"], 8.5))
    lab.issue(test)
