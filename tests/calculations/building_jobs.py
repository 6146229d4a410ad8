"""Plausible insulation, power and prediction documents, drawn from a seeded generator."""

import math

from calculations.bands import RATED_BANDS
from calculations.impact.curves import REFERENCE_COVERING, REFERENCE_FLOORS
from calculations.power.documents import POWER_BANDS


def sloping(rng, centres, first, last, scatter=1.5):
    step = (last - first) / (len(centres) - 1)
    return {
        band: round(first + step * index + rng.uniform(-scatter, scatter), 2)
        for index, band in enumerate(centres)
    }


def near(rng, spectrum, shift=0, scatter=2):
    return {b: round(v + shift + rng.uniform(-scatter, scatter), 1) for b, v in spectrum.items()}


def between(rng, low, high):
    return round(rng.uniform(low, high), 2)


def impact_measurement(rng):
    bands = rng.choice(["third", "octave"])
    centres, low = RATED_BANDS[bands], between(rng, 50, 72)
    levels = sloping(rng, centres, low, max(low + between(rng, -30, 6), 32))
    is_hall = rng.random() < 0.1
    time = between(rng, 1.5, 3) if is_hall else rng.choice([0.4, 0.5, 0.7, 1, 1.5, 3])
    return {
        "method": "impact_measurement",
        "bands": bands,
        "setting": "field",
        "volume": between(rng, 2000, 9000) if is_hall else between(rng, 15, 200),
        "readings": [near(rng, levels, scatter=3) for _ in range(rng.choice([4, 6]))],
        "background": [sloping(rng, centres, between(rng, 28, 42), between(rng, 12, 28))],
        "reverberation": sloping(rng, centres, 1.2 * time, 0.8 * time, 0.1 * time),
        "requirement": {"maximum": rng.choice([53, 55, 58, 60, 63])},
    }


def impact_rating(rng):
    job = impact_measurement(rng)
    kept = {name: job[name] for name in ("bands", "requirement")}
    return {"method": "impact_rating", "levels": job["readings"][0], **kept}


def insulation(rng, centres):
    """From a single pane to a heavy floor, with a dip at coincidence."""
    low = between(rng, 18, 46)
    levels = sloping(rng, centres, low, low + between(rng, 8, 28))
    levels[rng.choice(centres)] -= rng.randint(0, 8)
    return levels


def airborne_rating(rng):
    bands = rng.choice(["third", "octave"])
    levels = insulation(rng, RATED_BANDS[bands])
    minimum = round(levels["500"]) + rng.randint(-3, 8)
    job = {"method": "airborne_rating", "bands": bands, "levels": levels}
    return job | {"requirement": {"minimum": max(minimum, 20)}}


def airborne_measurement(rng):
    job = airborne_rating(rng)
    across, centres = job.pop("levels"), RATED_BANDS[job["bands"]]
    setting = rng.choice(["field", "field", "field", "facade", "facade_element"])
    length, width, height = between(rng, 3, 8), between(rng, 2.5, 5), between(rng, 2.5, 3.3)
    areas = {"field": rng.choice([length, height]) * width, "facade_element": between(rng, 1, 5)}
    time = rng.choice([0.4, 0.5, 0.7, 1, 1.5, 3])

    def position():
        sent = sloping(rng, centres, between(rng, 92, 105), between(rng, 94, 102), 1)
        heard = near(rng, {band: sent[band] - across[band] for band in centres})
        count = {"facade": 1, "facade_element": 3}.get(setting, 5)
        return {
            "source": [near(rng, sent) for _ in range(count)],
            "receiving": [near(rng, heard, scatter=3) for _ in range(5)],
        }

    return job | {
        "method": "airborne_measurement",
        "setting": setting,
        "volume": round(length * width * height, 1),
        **({"area": round(areas[setting], 1)} if setting in areas else {}),
        "positions": [position() for _ in range(2 if setting == "field" else 1)],
        "background": [sloping(rng, centres, between(rng, 28, 42), between(rng, 12, 22))],
        "reverberation": sloping(rng, centres, 1.2 * time, 0.8 * time, 0.1 * time),
    }


def floor_covering(rng):
    bare, softness = near(rng, REFERENCE_FLOORS["heavy"]), rng.uniform(0.1, 1.4)
    covered = near(rng, {b: v - softness * REFERENCE_COVERING[b] for b, v in bare.items()}, 0, 1)
    return {"method": "floor_covering", "floor": "heavy", "bare": bare, "covered": covered}


def bare_floor(rng):
    levels = near(rng, REFERENCE_FLOORS["heavy"], between(rng, -8, 6))
    return {"method": "bare_floor", "levels": levels, "delta_Lw": rng.randint(12, 33)}


def sound_power(rng):
    bands = rng.choice(["third", "octave"])
    centres, low = POWER_BANDS[bands], between(rng, 38, 60)
    levels = sloping(rng, centres, low, low - between(rng, 5, 20))
    job = {"method": "sound_power", "bands": bands, "grade": 2}
    kind = rng.choice(["levels", "hemisphere", "box", "comparison"])
    if kind == "levels":
        return job | {"levels": near(rng, levels, 10)}
    readings = [near(rng, levels) for _ in range(3 if kind == "comparison" else 10)]
    if kind == "comparison":
        power, room = sloping(rng, centres, 78, 80), between(rng, 0, 12)
        reference = [near(rng, power, -room) for _ in range(3)]
        given = {"readings": readings, "reference_power": power, "reference_readings": reference}
        return job | {"comparison": given}
    unit = [between(rng, 0.6, 1.2), between(rng, 0.2, 0.4), between(rng, 0.25, 0.4)]
    size = {"distance": 1, "unit": unit} if kind == "box" else {"radius": rng.choice([1.5, 2])}
    room = {"volume": between(rng, 400, 900), "reverberation": sloping(rng, centres, 0.3, 0.2, 0)}
    environment = rng.choice([room, {"K2": between(rng, 0.2, 1.8)}])
    background = [sloping(rng, centres, between(rng, 15, 28), between(rng, 6, 12))]
    measured = {"readings": readings, "background": background}
    return job | {"pressure": {"surface": kind, **size, **measured, **environment}}


def screed(rng):
    return {"floating": "screed", "mass": rng.randint(70, 150), "stiffness": [rng.randint(6, 40)]}


def simplified_prediction(rng):
    return {
        "method": "impact_prediction_simplified",
        "floor_mass": rng.randint(200, 550),
        "covering": screed(rng) if rng.random() < 0.5 else {"delta_Lw": rng.randint(15, 33)},
        "flanking_masses": [rng.randint(100, 450) for _ in range(4)],
        "volume": between(rng, 20, 150),
    }


def detailed_prediction(rng):
    centres, mass = RATED_BANDS["octave"], rng.randint(250, 500)
    length, width, height = between(rng, 3, 8), between(rng, 3, 6), between(rng, 2.5, 3.3)
    heavier = 30 * math.log10(mass / 322)

    def wall(side):
        return {
            "name": "wall",
            "area": round(side * height, 2),
            "junction_length": side,
            "junction": rng.choice(["rigid_cross", "rigid_t"]),
            "path": "corner",
            "perpendicular_mass": rng.randint(90, 400),
            "R": sloping(rng, centres, between(rng, 30, 40), between(rng, 45, 62)),
        }

    return {
        "method": "impact_prediction",
        "bands": "octave",
        "arrangement": "vertical",
        "volume": round(length * width * height, 1),
        "floor": {
            "area": round(length * width, 2),
            "mass": mass,
            "Ln": sloping(rng, centres, 71 - heavier, 75 - heavier),
            "R": sloping(rng, centres, 35 + heavier, 64 + heavier),
            "situ_correction": sloping(rng, centres, -1.6, -1.3, 0.2),
        },
        "covering": rng.choice([screed(rng), {"reduction": sloping(rng, centres, 12, 44)}]),
        "flanking": [wall(side) for side in (length, width, length, width)],
    }


JOBS = (
    impact_measurement,
    impact_rating,
    airborne_measurement,
    airborne_rating,
    floor_covering,
    bare_floor,
    sound_power,
    simplified_prediction,
    detailed_prediction,
)
