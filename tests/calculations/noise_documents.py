"""Documents about which there is nothing to find, for tests to spoil in one way each."""

from calculations.noise.documents import NOISE_BANDS


def readings(*levels, **fields):
    return [{"LAeq": level, "LAmax": level + 8, "duration": 300, **fields} for level in levels]


def noise(**fields):
    return {
        "method": "noise",
        "character": "fluctuating",
        "origin": "road",
        "period": "day",
        "meter_class": 1,
        "readings": readings(40, 40, 40),
        "background": readings(20),
        **fields,
    }


def steady(bands="octave", levels=(40, 40, 40), peaks=None, **fields):
    flat = dict.fromkeys(NOISE_BANDS[bands], 30)
    rows = [{"LAeq": level, "spectrum": flat | (peaks or {})} for level in levels]
    quiet = [{"LAeq": 20, "spectrum": dict.fromkeys(flat, 10)}]
    return noise(
        character="steady", bands=bands, **{"readings": rows, "background": quiet, **fields}
    )


def points(count, location="territory", levels=None, **fields):
    return [
        {
            "name": f"P{index}",
            "location": location,
            "height": 1.5,
            "periods": [noise(readings=readings(level, level, level))],
            **fields,
        }
        for index, level in enumerate(levels or [40] * count)
    ]


def instrument(kind="meter", **fields):
    year = [{"valid_from": "2025-01-01", "valid_to": "2025-12-31"}]
    return {"name": kind, "kind": kind, "accuracy_class": 1, "certificates": year, **fields}


def equipment(*instruments, first="2025-06-01", last=None):
    return {"first_date": first, "last_date": last or first, "instruments": list(instruments)}


def weather(**fields):
    return {"temperature": 10, "humidity": 60, "wind_speed": 0.5, **fields}


def survey(**fields):
    return {
        "method": "noise_survey",
        "points": points(3),
        "equipment": equipment(instrument(), instrument("calibrator")),
        "calibration": {"before": 94, "after": 94},
        "weather": weather(),
        **fields,
    }
