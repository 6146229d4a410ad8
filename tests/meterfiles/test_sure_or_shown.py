"""However a clean table is spoilt, a figure that comes out of it is right or is not sure."""

import math
import random
from dataclasses import dataclass, field
from datetime import timedelta

import pytest

from labsite.meterfiles.cells.moments import EPOCH
from labsite.meterfiles.messages import UnreadableError
from tests.meterfiles.samples import read

START = EPOCH.replace(year=2026, month=3, day=17, hour=9)
A_WEIGHTS = {"125": -16.1, "250": -8.6, "500": -3.2, "1000": 0, "2000": 1.2, "4000": 1}
HEADINGS = {
    "LAeq": ("LAeq", "LAэкв, дБА", "Leq dB(A)", "Эквивалентный уровень звука, дБА"),
    "LAmax": ("LAmax", "Lмакс, дБА", "Max dBA", "Максимальный уровень звука"),
}
BAND_HEADINGS = ("{}", "{} Hz", "{} Гц", "LZeq {} Hz", "Leq {}")
SPECTRUM_LABELS = ("Точка {}", "Point {}", "Lэкв {}, дБ")
# Any of these may turn a level into another one, for all that a reader knows.
UNKNOWN_WORDS = ("Mindest", "corr", "Ruhe", "расч.", "прогноз", "gated", "Spitze", "за вычетом")
OTHER_QUANTITIES = {  # with how far each is from the equivalent level
    **dict.fromkeys(("Min (dBA)", "Мин., дБА", "LAFmin", "Минимальный уровень звука"), -9),
    **dict.fromkeys(("L90", "LA95, дБА", "Уровень звука L90", "LA 90", "Lden"), -6),
    **dict.fromkeys(("L10", "LAF5", "LCpeak", "Peak (dBA)", "LAIeq", "RT", "D50 [%]"), 5),
    **dict.fromkeys(("Норма, дБА", "Limit LAeq", "Температура", "R, дБ"), 3),
}
TOTALS = ("Ср.", "Σ", "Сумма", "Общ.", "В среднем", "Рез-т", "Whole run", "Gesamt", "За смену", "")
ABOVE = (
    [["Job", "0412"], ["Weighting", "A"], ["Data type", "Leq"], ["Unit", "dB"]],
    [["Min (dBA): 41.0"], ["Max (dBA): 60.0"], ["Avg (dBA): 54.2"], []],
    [["LAeq", "77.7"], ["LAmax", "88.8"], []],
    [["Шум в квартире"], []],
)


@dataclass
class Drawn:
    """A table as lists of cells, with a row for each reading, and the figures that are true."""

    kind: str
    headings: list
    names: list  # of each column of figures, as a reading has it
    keys: list
    figures: list
    true: set = field(default_factory=set)  # each a name and a level
    above: list = field(default_factory=list)
    below: list = field(default_factory=list)

    def text(self, separator):
        rows = [[key, *map(str, row)] for key, row in zip(self.keys, self.figures, strict=True)]
        rows = [self.headings, *rows]
        if self.kind == "down":
            rows = list(map(list, zip(*rows, strict=True)))
        return "\n".join(separator.join(row) for row in [*self.above, *rows, *self.below])

    def replace_column(self, index, heading, by):
        self.headings[index + 1] = heading
        for row in self.figures:
            self.true.discard((self.names[index], row[index]))
            row[index] = round(row[index] + by + 0.003, 3)  # so that it equals no true level

    def replace_row(self, index, label, by):
        self.keys[index] = label
        self.true -= set(zip(self.names, self.figures[index], strict=True))
        self.figures[index] = [round(level + by + 0.003, 3) for level in self.figures[index]]


def energy_sum(levels):
    return 10 * math.log10(sum(10 ** (level / 10) for level in levels))


def clean(draw):
    kind = draw.choice(["log", "points", "spectra", "down"])
    has_bands = kind in ("spectra", "down") or draw.random() < 0.5
    names = [] if kind in ("spectra", "down") else ["LAeq", "LAmax"]
    band = draw.choice(BAND_HEADINGS[:3] if kind in ("spectra", "down") else BAND_HEADINGS)
    headings = [draw.choice(HEADINGS[name]) for name in names]
    if has_bands:
        names, headings = [*names, *A_WEIGHTS], [*headings, *map(band.format, A_WEIGHTS)]
    count, label, figures = draw.randint(3, 8), draw.choice(SPECTRUM_LABELS), []
    for number in range(1, count + 1):  # its hundredths keep each row's levels its own
        levels = {each: round(draw.uniform(30, 49), 1) + number / 100 for each in A_WEIGHTS}
        levels["LAeq"] = energy_sum(levels[each] + gain for each, gain in A_WEIGHTS.items())
        levels["LAmax"] = levels["LAeq"] + draw.uniform(4, 12)
        figures.append([round(levels[name], 2) for name in names])
    corner, keys = {
        "log": ("Time", [str(START + timedelta(seconds=n)) for n in range(count)]),
        "points": ("Точка", [str(n + 1) for n in range(count)]),
    }.get(kind, ("", [label.format(n + 1) for n in range(count)]))
    true = {pair for row in figures for pair in zip(names, row, strict=True)}
    return Drawn(kind, [corner, *headings], names, keys, figures, true)


def beside(draw, text, word):
    return draw.choice([f"{text} {word}", f"{word} {text}", f"{text} ({word})", f"{text}_{word}"])


def add_an_unknown_word(draw, table):
    word, by = draw.choice(UNKNOWN_WORDS), draw.choice([-1, 1])
    if table.kind in ("spectra", "down") and draw.random() < 0.7:
        index = draw.randrange(len(table.keys))
        table.replace_row(index, beside(draw, table.keys[index], word), by)
    else:
        index = draw.randrange(len(table.names))
        table.replace_column(index, beside(draw, table.headings[index + 1], word), by)


def put_another_quantity(draw, table):
    heading, by = draw.choice(list(OTHER_QUANTITIES.items()))
    if table.kind in ("spectra", "down"):
        table.replace_row(draw.randrange(len(table.keys)), heading, by)
    else:
        table.replace_column(draw.randrange(2), heading, by)


def exchange_two_headings(_draw, table):
    is_clean = table.names[0] == "LAeq" and all(
        table.headings[index + 1] in HEADINGS[table.names[index]] for index in (0, 1)
    )
    if is_clean:
        table.headings[1:3] = table.headings[2:0:-1]


def add_a_total(draw, table):
    label = draw.choice(TOTALS)
    if label or table.kind == "log":
        means = (
            energy_sum(each) - 10 * math.log10(len(each))
            for each in zip(*table.figures, strict=True)
        )
        table.figures.append([round(each, 2) + 0.004 for each in means])
        table.keys.append(label)


def add_lines_above(draw, table):
    table.above = draw.choice(ABOVE)


def add_a_stray_row(draw, table):
    table.below = [*draw.choice([[], [[]]]), [draw.choice(["leq a", "проверка"]), "93.904"]]


# In this order, since a heading is exchanged only while it is clean and a total closes the table.
SPOILERS = (
    *(add_an_unknown_word, put_another_quantity, exchange_two_headings),
    *(add_a_total, add_lines_above, add_a_stray_row),
)


def figures_of(export):
    return {
        pair
        for each in export.series
        for pair in (each.levels | each.octaves | each.thirds).items()
    }


def is_in_doubt(name, export):
    guesses = (each for each in export.read_as if each.meaning and not each.sure)
    return any(each.is_label or each.meaning.split(".", 1)[-1] == name for each in guesses)


@pytest.mark.parametrize("seed", range(3))
def test_a_clean_table_is_read_whole_and_sure(seed):
    draw = random.Random(seed)
    for _table in range(40):
        table = clean(draw)
        export, _warnings = read(table.text(draw.choice(";\t")))
        assert figures_of(export) == table.true, table.text(";")
        assert all(each.sure for each in export.read_as), table.text(";")


@pytest.mark.parametrize("seed", range(10))
def test_a_spoilt_table_gives_figures_that_are_right_or_not_sure(seed):
    draw, refused = random.Random(seed), 0
    for _table in range(100):
        table = clean(draw)
        for spoil in sorted(draw.sample(SPOILERS, draw.randint(1, 3)), key=SPOILERS.index):
            spoil(draw, table)
        text = table.text(draw.choice(";\t"))
        try:
            export, _warnings = read(text)
        except UnreadableError:
            refused += 1
            continue
        wrong = figures_of(export) - table.true
        assert all(is_in_doubt(name, export) for name, _level in wrong), f"{wrong}\n{text}"
        assert not export.reverberation, text
    assert refused < 10


@pytest.mark.parametrize("seed", range(5))
def test_odd_rows_cost_a_table_none_of_its_figures_or_times(seed):
    draw = random.Random(seed)
    for _table in range(60):
        table = clean(draw)
        for spoil in draw.sample(SPOILERS[3:], draw.randint(1, 3)):
            spoil(draw, table)
        text = table.text(draw.choice(";\t"))
        export, _warnings = read(text)
        assert figures_of(export) == table.true, text
        assert export.series.is_timed == (table.kind == "log"), text
        assert export.left_out or not (table.above or table.below), text
