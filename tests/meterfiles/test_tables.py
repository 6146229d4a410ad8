import csv
import io
import zipfile
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.weighting import weight
from labsite.meterfiles.cells.headings import read_heading
from labsite.meterfiles.files import limits
from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.readings.combining import combined, in_intervals, whole
from tests.meterfiles import samples
from tests.meterfiles.samples import FAULTS, RUSSIAN, ods, read, readings, xlsx

ROWS = [line.split(";") for line in RUSSIAN.splitlines()]


def separated(separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(ROWS)
    return text.getvalue()


def test_a_laboratorys_own_table():
    export, warnings = read(RUSSIAN)
    first, background = export.series
    assert (first.label, str(first.start), first.duration) == (
        "Точка 1",
        "2025-03-10 12:00:00",
        300,
    )
    assert first.octaves == {"31.5": 51.5, "63": 48, "125": 44.2, "250": 30.1}
    assert (first.levels, export.weighting) == ({"LAeq": 35.4, "LAmax": 44.7}, None)
    assert (background.label, "125" in background.octaves) == ("Фон", False)
    assert warnings == "Row 9 is left out (Норма): a mean, a total or a limit, and not a reading."


@pytest.mark.parametrize(
    "content",
    [
        *(RUSSIAN.replace("—", "-").encode(page) for page in ("cp1251", "koi8-r", "cp866")),
        *(RUSSIAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        *map(separated, ",\t|"),
        RUSSIAN.replace("\n", "\r"),
        RUSSIAN.replace(",", "."),
        RUSSIAN.replace(";", " ; "),
        *(
            RUSSIAN.replace("10.03.2025", day)
            for day in ("2025-03-10", "10.03.25", "10 марта 2025 г.")
        ),
        RUSSIAN.replace("10.03.2025 12:00", "Mar 10, 2025 12:00 PM"),
        xlsx(ROWS),
        ods(ROWS),
    ],
    ids=lambda _content: "",
)
def test_another_spelling_gives_the_same_readings(content):
    assert readings(content) == readings(RUSSIAN)


@pytest.mark.parametrize(
    ("label", "meaning"),
    [
        *((label, "1000") for label in ("1k", "1 кГц", "1 000 Hz", "LZeq_1000", "1.0 kHz")),
        *(("31,5", "31.5"), ("32", "31.5"), ("LZeq 1.25kHz", "1250"), ("Leq 63", "63")),
        *(
            (label, "LAeq")
            for label in ("LAэкв", "LА экв, дБА", "Lэкв, дБА", "Leq dB(A)", "LAeq,T")
        ),
        ("Эквивалентный уровень звука", "LAeq"),
        *(("Lмакс, дБА", "LAmax"), ("LAFMax", "LAFmax"), ("LAmax,S", "LASmax"), ("SEL", "LAE")),
        *(
            (label, "")
            for label in ("Prev_LAeq", "LAeq15'", "LAIeq", "LCeq", "L50", "LAF10", "Leq")
        ),
        ("Допустимый уровень звука, дБА", ""),
    ],
)
def test_labels(label, meaning):
    heading = read_heading(label)
    assert (heading.level or "".join(heading.centres)) == meaning


@pytest.mark.parametrize(
    "content",
    [
        "Частота, Гц;Точка 1;Точка 2\n250;40;41\n500;50;51\n1000;63;64\nLAэкв;60;61",
        "250 500 1k LAeq\n40,0 50,0 63,0 60,0\n41,0 51,0 64,0 61,0",
        "LAeq,1000,500,250\n60,63,50,40\n61,64,51,41",
        'LAeq,250,500,"1,000"\n60,40,50,63\n61,41,51,64',
        "Т1\nLAeq;250;500;1000\n60;40;50;63\n\nТ2\nLAeq;250;500;1000\n61;41;51;64\nИнженер: А.",
    ],
)
def test_bands_down_across_or_in_several_tables(content):
    first, second = readings(content)
    assert (first.octaves, first.levels) == ({"250": 40, "500": 50, "1000": 63}, {"LAeq": 60})
    assert second.octaves["1000"] == 64


@pytest.mark.parametrize(
    ("content", "weighting"),
    [
        ("f, Hz;Level, dB\n250;1\n500;2\n1000;3", None),
        ("f, Hz;Level, dBA\n250;1\n500;2\n1000;3", "A"),
        ("f, Hz;LAeq;LZFmax\n250;1;9\n500;2;9\n1000;3;9", "A"),
        ("f, Hz;LAeq;LZeq\n250;9;1\n500;9;2\n1000;9;3", "Z"),
        ("250;500;1000\n1 дБА;2 дБА;3 дБА", "A"),
    ],
)
def test_the_weighting_is_only_what_the_file_says(content, weighting):
    export, _warnings = read(content)
    assert (export.weighting, [list(r.octaves.values()) for r in export.series]) == (
        weighting,
        [[1, 2, 3]],
    )


def test_a_table_of_reverberation_times():
    export, _warnings = read("Время реверберации, с\n250;500;1000\n1,0;1,2;0,8\n1,2;1,4;0,8")
    assert export.reverberation == {"octaves.250": 1.1, "octaves.500": 1.3, "octaves.1000": 0.8}


def test_one_column_with_decimal_commas():
    assert [each.levels["LAeq"] for each in readings("LAэкв, дБА\n45,3\n46,1")] == [45.3, 46.1]


def test_midnight_is_inferred_where_rows_have_only_times():
    table = "Time;LAeq\n23:59:59;40\n00:00:00;41"
    assert read(table)[0].is_undated
    for found in (readings(table, date=date(2025, 3, 10)), readings(f"Дата: 10.03.2025\n{table}")):
        assert [str(each.start) for each in found] == ["2025-03-10 23:59:59", "2025-03-11 00:00:00"]


def test_readings_minutes_apart_get_no_invented_duration():
    table = "Start;LAeq\n" + "\n".join(f"2025-03-10 12:{n}0;40" for n in range(3))
    assert {each.duration for each in readings(table)} == {None}


@pytest.mark.parametrize(
    ("cells", "topic", "answer", "expected"),
    [
        ("01/02/2025 10:00;60", "dates", "dmy", ("2025-02-01", 60)),
        ("01/02/2025 10:00;60", "dates", "mdy", ("2025-01-02", 60)),
        ("13/02/2025 10:00;01:30", "durations", "mm:ss", ("2025-02-13", 90)),
        ("02/13/2025 10:00;01:30", "durations", "hh:mm", ("2025-02-13", 5400)),
        ("01.02.2025 10:00;1,800", "numbers", "thousands", ("2025-02-01", 1800)),
        ("01.02.2025 10:00;1,800", "numbers", "decimal", ("2025-02-01", 1.8)),
    ],
)
def test_what_is_ambiguous_is_asked(cells, topic, answer, expected):
    table = f"Start;Duration, s;LAeq\n{cells};40"
    with pytest.raises(UnreadableError) as question:
        read(table)
    assert question.value.topic == topic
    (reading,) = readings(table, **{topic: answer})
    assert (str(reading.start.date()), reading.duration) == expected


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        ("LAeq;LAmax\n40;50\n41;5O", "Row 3, “LAmax”: “5O” is not a level"),
        ("LAeq;LAmax\n40;50\n411;50", "Row 3, “LAeq”: “411” is not a level"),
        ("f;1\n250;40\n500;4..0\n1000;40", "Row 3, “500”: “4..0” is not a level"),
        ("Start;LAeq\n31.02.2025 10:00;40", "Row 2, “Start”"),
        ("Start;LAeq\n13/02/2025 10:00;40\n02/14/2025 10:00;40", "others the month"),
        ("LAeq,LAmax\n40,5,50,5", "Row 2 does not line up"),
        ('Точка;LAeq\nА;40\n"Б;41\nВ;42\n', "Row 3 has a quotation mark"),
        ("LAeq;LAeq\n40;30", "Several columns hold “LAeq”"),
        ("Шум;Тишина\n40;30", "No column is named"),
        ("", "holds no levels"),
        (bytes(range(256)) * 9, "not a table"),
        (xlsx(ROWS)[:900], "cannot be opened"),
        (b"\xd0\xcf\x11\xe0" + bytes(900), "cannot be opened"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_its_cause(content, problem):
    with pytest.raises(UnreadableError, match=problem):
        read(content)


def test_columns_that_are_not_read_are_named():
    _export, warnings = read("800;1000;1200;1600;2000;2500;3150;Ветер\n39;39;39;39;39;39;39;9")
    assert "Columns C, H are left out (1200; Ветер)" in warnings


@pytest.mark.parametrize(
    ("limit", "content", "problem"),
    [
        ("LARGEST_FILE", RUSSIAN, "The file is larger"),
        ("LAST_ROW", RUSSIAN, "over 2000000 rows"),
        ("MOST_COLUMNS", RUSSIAN, "over 5 columns"),
        ("LARGEST_UNPACKED", xlsx(ROWS), "Unpacked"),
    ],
    ids=["size", "rows", "columns", "unpacked"],
)
def test_limits(monkeypatch, limit, content, problem):
    monkeypatch.setattr(limits, limit, 5)
    with pytest.raises(UnreadableError, match=problem):
        read(content)


def test_a_far_off_cell_cannot_exhaust_the_memory():
    moved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(xlsx([[1], [2]]))) as old, zipfile.ZipFile(moved, "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'r="A2"', b'r="XFD1048576"'))
    with pytest.raises(UnreadableError, match="too large"):
        read(moved.getvalue())


TIMED = """Start;Duration, s;LAeq;LAFmax;LAE;Overload
2025-03-10 12:00:00;10;60;70;70;no
2025-03-10 12:00:10;90;50;;70;yes
2025-03-10 12:01:40;20;;65;;"""


def test_combining_weights_by_duration_and_skips_what_is_missing():
    (reading,) = combined(read(TIMED)[0].series)
    # 10 lg((10·10⁶ + 90·10⁵)/100) = 52.79; two exposures of 70 dB make 73.01.
    assert reading.levels == pytest.approx({"LAeq": 52.79, "LAFmax": 70, "LAE": 73.01}, abs=0.005)
    assert (reading.duration, reading.overload) == (120, True)


def test_intervals():
    first, second = in_intervals(read(TIMED)[0].series, 100)
    assert (first.duration, first.overload) == (100, True)
    assert (str(second.start.time()), second.levels, second.overload) == (
        "12:01:40",
        {"LAFmax": 65},
        False,
    )


def test_weightings_are_those_of_iec_61672():
    bands = ("10", "25", "31.5", "160", "1000", "2500", "8000", "20000")
    assert [weight("A", b) for b in bands] == [-70.4, -44.7, -39.4, -13.4, 0, 1.3, -1.1, -9.3]
    assert [weight("C", b) for b in bands] == [-14.3, -4.4, -3.0, -0.1, 0, -0.3, -3.0, -11.2]


TEXTS = [
    each.encode()
    for name, each in vars(samples).items()
    if isinstance(each, str) and "\n" in each and name.isupper()
] + [
    each.read_bytes() for each in sorted(FAULTS.iterdir()) if each.suffix not in (".xlsx", ".json")
]
JUNK = [
    b"",
    b"\n",
    b";",
    b"\t",
    b",",
    b'"',
    b"-",
    b":",
    b"9999",
    b"1e999",
    b"nan",
    b"\xff",
    b"\0",
    b"#",
]
DAMAGE = st.tuples(
    st.floats(0, 1), st.integers(0, 60), st.sampled_from(JUNK) | st.binary(max_size=4)
)


def survives(content, damages):
    for place, length, junk in damages:
        at = int(place * len(content))
        content = content[:at] + junk + content[at + length :]
    try:
        export, _warnings = read(content)
        found = [*export.series, *whole(export)]
    except UnreadableError as error:
        return bool(str(error))
    return all(
        -95 <= level <= 210 for each in found for level in (each.levels | each.thirds).values()
    )


@settings(derandomize=True, max_examples=1000, deadline=None)
@given(st.sampled_from(TEXTS), st.lists(DAMAGE, min_size=1, max_size=4))
def test_damaged_text_is_read_or_refused_and_never_crashes(content, damages):
    assert survives(content, damages)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.sampled_from([xlsx(ROWS), ods(ROWS)]), st.lists(DAMAGE, min_size=1, max_size=2))
def test_a_damaged_workbook_is_read_or_refused_and_never_crashes(content, damages):
    assert survives(content, damages)
