"""Figures that meters write where they have no value."""

import numpy as np

from labsite.meterfiles.readings.arrays import TableRows


def blank_placeholders(body: TableRows) -> None:
    """Blank a spectrum of zeros, which meters write for “not yet”. One band can be 0 dB."""
    level_count = sum("." not in name for name in body.names)
    levels, bands = body.figures[:, :level_count], body.figures[:, level_count:]
    levels[levels == 0] = np.nan
    if bands.shape[1] > 1:
        bands[(bands == 0).all(axis=1)] = np.nan
