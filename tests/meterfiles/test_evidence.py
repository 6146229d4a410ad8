"""What makes figures levels, and which column is read where several could be."""

import math
from datetime import timedelta

import pytest

from labsite.meterfiles.cells.headings import read_heading
from labsite.meterfiles.cells.moments import EPOCH
from labsite.meterfiles.messages import UnreadableError
from tests.meterfiles.samples import log, read, readings

START = EPOCH.replace(year=2026)


def down(heading, *figures, title=""):
    rows = (f"{band};{figure}" for band, figure in zip((125, 250, 500), figures, strict=True))
    return "\n".join([title, f"Hz;{heading}", *rows])


@pytest.mark.parametrize(
    "content",
    [
        down("Точка 1", "0,9", "0,8", "0,7"),
        down("Absorption", 30, 35, 40),
        down("Anything [%]", 30, 35, 40),
        down("Leq [Pa]", 30, 35, 40),
        down("R, дБ", 30, 35, 40),
        down("C80 (dB)", 10, 11, 12),
        down("Wall A, dB", 30, 35, 40, title="Sound reduction index"),
        "Name;Unit;125;250;500\nFirst;%;50;60;70\nSecond;s;11;12;13",
        "Hz;D50;Other\n125;50;60\n250;51;61\n500;52;62",
        "Time;125;250;500\n" + "10:00:00;0.01;0.02;0.03\n" * 1100,
    ],
    ids=lambda content: content[:24],
)
def test_numbers_beside_bands_are_not_levels_for_that_alone(content):
    with pytest.raises(UnreadableError, match="Nothing shows") as refusal:
        read(content)
    assert refusal.value.topic == "columns"


@pytest.mark.parametrize(
    ("content", "levels", "warning"),
    [
        ("125;250;500\n40;41;42", [40, 41, 42], ""),
        ("31,5;63;125\n40;41;42", [40, 41, 42], ""),
        ("125 40\n250 41\n500 42", [40, 41, 42], ""),
        (down("Точка 1", 40, 41, 42, title="Измерение звукоизоляции"), [40, 41, 42], ""),
        (down("Noise, dB", 3, 4, 5), [3, 4, 5], "The figures stay below 10"),
        (down("Спальня", 40, 41, 42), [40, 41, 42], "No unit is given"),
    ],
)
def test_a_unit_or_plausible_decibels_are_enough(content, levels, warning):
    export, warnings = read(content)
    assert [list(each.octaves.values()) for each in export.series] == [levels]
    assert warning in warnings
    assert bool(warnings) == bool(warning)


def test_levels_times_and_results_in_one_table_are_told_apart():
    export, warnings = read(
        "f, Гц;L1;L2;Фон;T, с;R, дБ\n125;90;50;20;1,1;41\n250;91;45;20;1;47\n500;92;40;20;0,9;52"
    )
    assert [(e.label, e.octaves["500"]) for e in export.series] == [
        *(("L1", 92), ("L2", 40), ("Фон", 20))
    ]
    assert export.reverberation["octaves.500"] == 0.9
    assert warnings == "Column F is left out (R, дБ): a quantity that is not a sound level."


def test_the_sides_of_a_wall_are_levels_beside_a_time():
    table = ";125;250;500\nTx;90;91;92\nПриёмное;50;45;40\nT30;1;1;1"
    assert [each.label for each in readings(table)] == ["Tx", "Приёмное"]


def test_a_line_of_text_names_the_quantity_of_the_rows_below():
    export, _warnings = read("Точка;125;250;500\n1;50;51;52\nВремя реверберации, с\n1;1,1;1;0,9")
    assert (len(export.series), export.reverberation["octaves.500"]) == (1, 0.9)


def test_points_numbered_past_twenty_are_no_decays():
    export, _warnings = read(";125;250;500\nТ19;40;41;42\nТ20;40;41;42")
    assert (len(export.series), export.reverberation) == (2, {})


def test_the_bands_in_which_t20_stands_in_are_named():
    export, warnings = read("Hz;T20;T30\n125;1,1;-\n250;1;1,05\n500;0,9;0,95")
    assert list(export.reverberation.values()) == [1.1, 1.05, 0.95]
    assert "(T20: 125): there is no T30" in warnings


@pytest.mark.parametrize(
    ("meaning", "labels"),
    [
        ("LAeq", ["LAEQ_1MIN", "L A eq", "A-weighted Leq", "Leq(A)", "LAFeq", "Ch1 LAeq"]),
        ("LAeq", ["LAэкв., дБА", "LAeq 1 с", "Equivalent level, dBA", "LAeq.1s"]),
        ("LAmax", ["Max dBA", "dBA_max", "Уровень звука максимальный"]),
        ("LAFmax", ["Lmax A Fast", "LAF max"]),
        ("LASmax", ["LAmax (S)", "Максимальный уровень звука, дБА (медленно)"]),
        ("", ["LAeq max", "LCeq-LAeq", "Running LAeq", "Уровень звука L90", "LAeq limit"]),
        ("", ["Эквивалентный уровень виброускорения, дБА", "Неопределённость уровня звука"]),
        ("63", ["62.5 Hz", "63.096", "Leq 63 Hz 1s"]),
        ("40", ["39.4 Hz", "39,81 Гц"]),
    ],
)
def test_a_heading_is_matched_by_its_parts(meaning, labels):
    found = {label: read_heading(label) for label in labels}
    meanings = {label: each.level or "".join(each.centres) for label, each in found.items()}
    assert meanings == dict.fromkeys(labels, meaning)


@pytest.mark.parametrize(
    ("other", "own"),
    [("LAeq", "LAeq_dt"), ("LAeq", "LAeq 1s"), ("LAeq 15min", "LAeq"), ("LAFeqT", "LAeq")],
)
def test_the_level_of_the_rows_own_interval_is_read(other, own):
    export, warnings = read(f"Time;{other};{own}\n10:00:00;60;40\n10:00:01;60;41")
    assert [each.levels["LAeq"] for each in export.series] == [40, 41]
    assert f"({other}): a running level" in warnings


def test_a_lone_running_level_is_noticed_by_its_shape():
    seconds = [70] + [40] * 29
    energies = [10 ** (level / 10) for level in seconds]
    running = [round(10 * math.log10(sum(energies[:n]) / n), 1) for n in range(1, 31)]
    assert "looks like a running level" in read(log(START, running))[1]
    assert "running" not in read(log(START, seconds))[1]


def test_a_protocols_limits_are_not_its_results_and_steady_noise_has_its_own_column():
    table = "Точка;Измеренные;;Допустимые\n;Уровень звука;LAэкв;LAэкв\n1;45;-;40\n2;-;50 ± 2;40"
    assert [each.levels for each in readings(table)] == [{"LAeq": 45}, {"LAeq": 50}]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("f;A\n125;40\n250;41\n500;42\n\nf;B\n125;50\n250;51\n500;52", ["A", "B"]),
        ("f;A;;f;B\n125;40;;125;50\n250;41;;250;51\n500;42;;500;52", ["A", "B"]),
        ("Hall\n125;250;500\n40;41;42\n\nФон\n125;250;500\n50;51;52", ["Hall", "Фон"]),
    ],
)
def test_blocks_of_the_same_bands_are_readings_of_their_own(content, labels):
    found = [(each.label, each.octaves["500"]) for each in readings(content)]
    assert found == list(zip(labels, [42, 52], strict=True))


def test_blocks_of_further_bands_are_joined_only_where_their_rows_agree():
    table = "No;200;250;315\n1;40;41;42\nNo;400;500;630\n{};43;44;45"
    assert [len(each.thirds) for each in readings(table.format(1))] == [6]
    assert [len(each.thirds) for each in readings(table.format(2))] == [3, 3]


def test_other_headings_far_down_a_log_stop_the_reading():
    later = f"\nTime;Temperature\n{START + timedelta(1)};21"
    with pytest.raises(UnreadableError, match="begins at row 1102"):
        read(log(START, [40] * 1100) + later)


@pytest.mark.parametrize("title", ["LZFmax", "Максимальные уровни, дБ", "Допустимые уровни, дБ"])
def test_a_table_titled_as_maxima_or_limits_gives_no_readings(title):
    other = f"{title}\nТочка;125;250;500\n1;60;61;62"
    with pytest.raises(UnreadableError, match="only figures that are not imported"):
        read(other)
    found = readings(f"{other}\n\nИзмерено\nТочка;125;250;500\n1;40;41;42")
    assert [each.octaves["500"] for each in found] == [42]


def test_statistics_under_a_table_and_the_numbers_of_its_columns_are_no_readings():
    table = "№;Точка;LAeq;LAmax;LAE\n1;2;3;5;6\n1;А;40;50;60\n;Макс.;40;50;60\n;СКО;1;1;1"
    assert [each.label for each in readings(table)] == ["А"]


def test_a_time_may_be_named_after_its_room_and_figures_may_have_exponents():
    assert read(down("Room 1 T30", 1, 2, 3))[0].reverberation["octaves.500"] == 3
    (reading,) = readings("1.25e+02 4.0e+01\n2.50e+02 4.1e+01\n5.00e+02 4.2e+01")
    assert reading.octaves == {"125": 40, "250": 41, "500": 42}


@pytest.mark.parametrize(
    ("content", "levels"),
    [
        ("LAeq;Примечание\n45;\n47;\n46,1;Среднее\n55;Норма", [45, 47]),
        ("LAeq;LAmax\n45;50\n55;70;ПДУ для ночи", [45]),
        ("LAeq;Точка\n45;1\n55;Допустимый уровень, дБА", [45]),
        ("Point;LAeq;Note\nP1;45;\nP1;47;\nP1;46.1;Average", [45, 47]),
        ("LAeq;Вывод\n45;норма\n46;\n60;превышение\n55;ПДУ", [45, 46, 60]),
        ("LAeq;Вывод\n45;норма\n46;норма", [45, 46]),
        ("Точка;LAeq;Примечание\n1а;45;нормальный режим\n2а;47;", [45, 47]),
    ],
)
def test_a_label_to_the_right_marks_a_mean_or_a_limit_and_a_remark_does_not(content, levels):
    export, warnings = read(content)
    assert [each.levels["LAeq"] for each in export.series] == levels
    assert ("a mean, a total or a limit" in warnings) == (len(levels) < content.count("\n"))


def test_a_symbol_to_the_right_says_which_level_a_row_holds():
    export, _warnings = read("125;250;500;\n40;41;42;LZeq\n24;32;39;LAeq\n50;51;52;LZFmax")
    assert [list(each.octaves.values()) for each in export.series] == [[40, 41, 42]]
    assert export.weighting == "Z"


@pytest.mark.parametrize(
    "label",
    [
        *("ДУ", "L доп", "СанПиН 1.2.3685-21", "Предельно допустимый уровень", "Lср", "Avg"),
        *("Гигиенический норматив", "Энергетическое среднее", "Оценочный уровень", "Log average"),
    ],
)
def test_a_limit_or_a_mean_goes_by_many_names(label):
    export, warnings = read(f"Точка;LAeq\nДУ 1;45\n{label};55")
    assert [each.levels["LAeq"] for each in export.series] == [45]
    assert f"Row 3 is left out ({label})" in warnings


def test_the_totals_under_a_long_log_are_no_rows_of_it():
    rows = (f"{n};01.02.2026 10:{n // 60:02}:{n % 60:02};40" for n in range(1100))
    export, warnings = read("\n".join(["№;Time;LAeq", *rows, "Max;;90", ";;40;Среднее"]))
    assert len(export.series) == 1100
    assert export.series.is_timed
    assert "Rows 1102–1103 are left out (Max; Среднее)" in warnings


def test_a_column_headed_background_may_name_the_source():
    found = readings("Помещение;Фон;LAeq\nКухня;источник;45\n;фоновый шум;30\n;да;31\n;;46")
    assert [each.place.is_background for each in found] == [False, True, True, False]
