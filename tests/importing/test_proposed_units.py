"""The units of time that the mapping page proposes."""

import pytest

from labsite.importing.mapping.guesses import guessed
from labsite.importing.mapping.meanings import meanings_in_words
from labsite.meterfiles.files.preview import SheetPreview


def proposed(*lines):
    return guessed(SheetPreview(number=0, name="", rows=[e.split(";") for e in lines])).columns


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [
        ("Прод.мин.", "duration.min"),
        ("Длительность, ч", "duration.h"),
        ("Dur (s)", "duration.s"),
        ("Прдл.", "duration"),
        ("Время, мин", ""),
        ("Прод., мин:сек", "duration"),
        ("Продукт", ""),
    ],
)
def test_a_length_is_proposed_with_its_unit(heading, meaning):
    assert proposed(f"{heading};LAeq", "5;40", "5;41") == [meaning, "LAeq"]
    assert meaning in meanings_in_words()


def test_the_unit_may_stand_in_a_row_of_its_own():
    assert proposed("Прдл.;LAeq", "мин;дБ", "5;40", "5;41")[0] == "duration.min"


@pytest.mark.parametrize(
    ("heading", "meaning"),
    [("Вр.рев., мс", "down.time.ms"), ("T20 (ms)", "down.time.ms"), ("Вр.рев., с", "down.time")],
)
def test_reverberation_is_proposed_with_its_unit(heading, meaning):
    assert proposed(f"Гц;{heading}", "125;9", "250;8", "500;7") == ["down.band", meaning]
    assert meaning in meanings_in_words()


def test_elapsed_time_is_proposed_with_its_unit():
    assert proposed("t (ms);LAeq", "50;40", "100;41", "150;42") == ["elapsed.ms", "LAeq"]
    assert "elapsed.ms" in meanings_in_words()
