import pytest

from labsite.meterfiles.readings.combining import whole
from labsite.meterfiles.readings.merging import belong_together, side_by_side
from tests.meterfiles import samples
from tests.meterfiles.samples import read, readings, xlsx


def test_an_nti_log_is_stamped_at_each_intervals_end_and_its_total_is_no_row():
    export, _warnings = read(samples.NTI_LOG)
    assert (export.format, export.serial) == ("nti-xl2", "A2A-00001-E0")
    assert [(str(each.start), each.levels, each.overload) for each in export.series] == [
        ("2025-03-10 23:59:58", {"LAeq": 40, "LAFmax": 45}, False),
        ("2025-03-10 23:59:59", {"LAeq": 50}, True),
        ("2025-03-11 00:00:00", {"LAeq": 40, "LAFmax": 41}, False),
    ]


@pytest.mark.parametrize(
    ("content", "name", "start", "duration", "weighting", "figures"),
    [
        (samples.NTI_SPECTRUM, "nti-xl2", "2025-03-10 23:59:58", 3, "Z", {"thirds": [40, 41, 42]}),
        (samples.NTI_CYCLES, "nti-xl2", "2025-03-10 23:59:30", 60, "A", {"octaves": [40, 41, 42]}),
        (
            samples.NTI_SPECTRUM_LOG,
            "nti-xl2",
            "2025-03-10 23:59:58",
            1,
            "Z",
            {"octaves": [30, 31, -2]},
        ),
        (samples.NTI_XL3, "nti-xl3", "2025-03-10 23:59:58", 1, None, {"levels": [40.5]}),
        (samples.BRUEL_KJAER, "bruel-kjaer", "2025-04-03 09:00:00", 1, None, {"levels": [40.5]}),
        (
            *(samples.CIRRUS_LIST, "cirrus", "2025-03-19 01:30:00", 12, None),
            {"levels": [35, 44], "octaves": [35.1, 31, 26], "thirds": [28, 25, 22]},
        ),
        (samples.CIRRUS_SPECTRUM, "cirrus", "None", None, "Z", {"octaves": [34, 35, 31]}),
        (
            *(samples.SVANTEK, "svantek", "2025-03-10 12:30:00", 300, "Z"),
            {"levels": [54.47], "thirds": [40.5, 41.5]},
        ),
        (
            *(samples.NORSONIC, "norsonic", "2025-03-25 09:38:06", 10, None),
            {"levels": [59.2], "thirds": [47, 48]},
        ),
        (
            *(xlsx(samples.NORSONIC_GLOBAL), "norsonic", "2025-03-25 09:38:06", 2, None),
            {"levels": [50.04, 61], "octaves": [40, 40, 40]},
        ),
        (
            *(samples.LARSON_DAVIS_HISTORY, "larson-davis", "2025-03-10 16:04:00", 1, "A"),
            {"levels": [56.7], "thirds": [42.4, 43.7, -51.1]},
        ),
        (
            *(samples.larson_davis_831(60), "larson-davis-831", "2025-03-10 12:00:00", 30, "Z"),
            {"levels": [47, 52], "thirds": [60] * 21},
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 17 else "",
)
def test_the_first_reading(content, name, start, duration, weighting, figures):
    export, _warnings = read(content)
    first = export.series.reading(0)
    assert (export.format, str(first.start), first.duration) == (name, start, duration)
    assert (export.weighting, first.overload) == (weighting, False)
    found = {part: list(getattr(first, part).values()) for part in ("levels", "octaves", "thirds")}
    assert {part: values for part, values in found.items() if values} == figures


def test_rows_marked_as_excluded_are_left_out_with_a_warning():
    export, warnings = read(samples.BRUEL_KJAER)
    assert [(each.levels["LAeq"], each.overload) for each in export.series] == [
        (40.5, False),
        (41.5, True),
    ]
    assert "Row 3 is left out: marked in the file as excluded." in warnings
    assert "is read as 2025-04-03" in warnings
    assert str(readings(samples.BRUEL_KJAER, dates="mdy")[0].start.date()) == "2025-03-04"


def test_a_svantek_logger_is_stamped_at_the_ends_and_its_last_interval_is_short():
    found = [(str(r.start), r.duration, r.levels) for r in readings(xlsx(samples.SVANTEK_LOGGER))]
    assert found[0] == ("2025-04-03 10:00:00", 60, {"LAeq": 50})
    assert found[2] == ("2025-04-03 10:02:00", 54, {"LAeq": 52})


def test_an_821_summary_is_read_from_its_matrix():
    export, _warnings = read(samples.LARSON_DAVIS_SUMMARY)
    (reading,) = export.series
    assert (export.serial, reading.duration, reading.overload) == ("40001", 60, True)
    assert reading.levels == {"LAeq": 52.7, "LAFmax": 63.5}


def test_a_profile_takes_the_maximum_that_only_the_totals_have():
    export, _warnings = read(xlsx(samples.NORSONIC_GLOBAL, samples.NORSONIC_PROFILE))
    assert (len(export.series), export.series.reading(1).thirds) == (2, {"20": 30, "25": 31})
    assert whole(export).reading(0).levels == pytest.approx({"LAeq": 50, "LAFmax": 61})


def test_reverberation_times_are_in_seconds_and_t30_where_there_is_one():
    export, _warnings = read(samples.larson_davis_decays(1162))
    assert (export.reverberation["thirds.500"], export.reverberation["thirds.5000"]) == (1.162, 0.7)
    assert not len(export.series)
    times = read(samples.NORSONIC_DECAYS)[0].reverberation
    assert times == {"thirds.2000": 1.6, "thirds.2500": 1.25, "thirds.3150": 1}


def test_broadband_and_spectrum_files_are_joined_by_time():
    broadband, spectra = (read(each)[0] for each in (samples.NTI_LOG, samples.NTI_SPECTRUM_LOG))
    assert belong_together(broadband, spectra)
    joined = side_by_side(broadband, spectra)
    second = joined.series.reading(1)
    assert (second.levels, second.octaves["1000"], second.overload) == ({"LAeq": 50}, 41, True)
    assert joined.weighting == "Z"
    for other in (
        samples.NTI_LOG,
        samples.NTI_SPECTRUM,
        samples.NTI_SPECTRUM_LOG.replace("00001", "00002"),
        samples.NTI_SPECTRUM_LOG.replace("2025", "2024"),
    ):
        assert not belong_together(broadband, read(other)[0])


def test_decays_with_no_level_beside_them_name_no_column_as_left_out():
    table = "".join(f"{band} Hz\t700\n" for band in (125, 250, 500))
    export, _warnings = read(f"Model\t831\nRun Time\t00:00:30\nFrequency (Hz)\tT30 (ms)\n{table}")
    assert (export.format, export.reverberation["octaves.500"]) == ("larson-davis-831", 0.7)
    assert [each for each in export.left_out if each.part == "column"] == []
