"""A log that tells only its elapsed time. It has no chart, so it is offered as one reading."""

from dataclasses import replace

import numpy as np

from labsite.importing.history import is_located
from labsite.meterfiles.cells.facts import Fact
from labsite.meterfiles.readings.combining import combined
from labsite.meterfiles.readings.export import Export
from labsite.meterfiles.readings.merging import concatenated
from labsite.meterfiles.tables.meanings import apart_from_unit


def merged_if_untimed(export: Export) -> Export:
    """Merge the rows of such a log. Logs under different names, as on sheets, stay apart."""
    series = export.series
    has_a_clock = any(apart_from_unit(each.meaning)[0] == Fact.ELAPSED for each in export.read_as)
    is_untimed = np.isnan(series.starts).all() and not np.isnan(series.durations).any()
    if not (has_a_clock and is_untimed and len(series)) or is_located(series):
        return export
    names = list(dict.fromkeys(series.labels.tolist()))
    if "" in names:  # notes on some rows name no log
        return replace(export, series=combined(series))
    logs = [combined(series.where(series.labels == name)) for name in names]
    return replace(export, series=replace(concatenated(logs), labels=np.array(names)))
