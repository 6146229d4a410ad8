"""The reference curve, and the two spectra of the adaptation terms, dB."""

from calculations.bands import HIGH_BANDS, LOW_BANDS, RATED_BANDS, Bands

Levels = dict[str, int]

ALL_BANDS: dict[Bands, tuple[str, ...]] = {
    bands: (*LOW_BANDS[bands], *rated, *HIGH_BANDS[bands]) for bands, rated in RATED_BANDS.items()
}
REFERENCE_CURVE: dict[Bands, tuple[int, ...]] = {
    "third": (33, 36, 39, 42, 45, 48, 51, 52, 53, 54, 55, 56, 56, 56, 56, 56),
    "octave": (36, 45, 52, 55, 56),
}


def _from_the_lowest_band(thirds: str, octaves: str) -> dict[Bands, Levels]:
    rows: dict[Bands, str] = {"third": thirds, "octave": octaves}
    return {
        bands: dict(zip(ALL_BANDS[bands], map(int, row.split()), strict=False))
        for bands, row in rows.items()
    }


PINK_NOISE = _from_the_lowest_band(  # spectrum 1, to 3150 Hz
    "-40 -36 -33 -29 -26 -23 -21 -19 -17 -15 -13 -12 -11 -10 -9 -9 -9 -9 -9",
    "-31 -21 -14 -8 -5 -4",
)
WIDE_PINK_NOISE = _from_the_lowest_band(  # spectrum 1, to 5000 Hz
    "-41 -37 -34 -30 -27 -24 -22 -20 -18 -16 -14 -13 -12 -11 -10 -10 -10 -10 -10 -10 -10",
    "-32 -22 -15 -9 -6 -5 -5",
)
TRAFFIC_NOISE = _from_the_lowest_band(  # spectrum 2
    "-25 -23 -21 -20 -20 -18 -16 -15 -14 -13 -12 -11 -9 -8 -9 -10 -11 -13 -15 -16 -18",
    "-18 -14 -10 -7 -4 -6 -11",
)
