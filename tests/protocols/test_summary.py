"""The `summary` layout, the outcome on the first page, and the numbers of tables."""

import re

import lxml.html
import pytest
from django.utils import translation

from labsite.entry.services.readings import save_reading
from labsite.measurements.models import Measurement
from labsite.projects.models import Point, Room, Visit
from labsite.projects.positions import USUAL_POSITION
from labsite.projects.services.building import add_rooms, new_room
from protocols.pdf.making import render_pdf
from protocols.printing.printout import Printout
from protocols.printing.record import filled_record
from protocols.services.submission import submit_parts
from tests.block import create_block
from tests.factories import flat_spectrum
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.protocols.test_noise_protocol import steady
from tests.protocols.test_users_text import MARKUP
from tests.reading import page_text, pdf_pages


def summary(lab, *measurements, language="en"):
    return submit_parts(lab.engineer, measurements, language, "summary")


def text_of(protocol):
    return page_text(Printout.of(protocol).html())


def test_a_row_has_the_figures_of_clause_8_7(lab):
    """34, 35 and 36 dBA: the energy mean is 35.06, and U = 2 √(0.579² + (1.2 / √3)²) = 1.8."""
    measurement = lab.create_measurement(
        setup={"character": "fluctuating", "origin": "air"}, limits=[lab.create_limit(LAeq=35)]
    )
    for reading, level in zip(measurement.readings.all(), (34, 35, 36), strict=True):
        save_reading(lab.engineer, reading, {"levels": {"LAeq": level, "LAmax": 45}})
    protocol = summary(lab, measurement)
    text = text_of(protocol)
    assert "Lm LR U L Llim Lm LR U L LhR Llim" in text
    assert "Точка 1 10.03 12:00 35.1 38.1 1.8 39.9 35 45.0 48.0 1.4 49.4 48.0 55 exceeds" in text
    assert "Throughout: K1 = K2 = K4 = K5 = 0 dB." in text
    assert "In every row: K3 = +3 dB." in text
    assert "A.2" not in text
    shaded = lxml.html.fromstring(Printout.of(protocol).html()).find_class("alarming")
    assert [cell.text for cell in shaded] == ["39.9", "exceeds"]
    assert_every_figure_opens(protocol)


def test_a_correction_that_differs_between_rows_has_a_column(lab):
    project = lab.create_project()
    first, _second = (lab.create_point(project, room=room) for room in ("Hall", "Study"))
    measurement = lab.create_measurement(project)
    # 5 dB under the source: table 1 takes off 2 dB.
    lab.add_reading(measurement, point=first, role="background", levels={"LAeq": 30, "LAmax": 33})
    text = text_of(summary(lab, measurement))
    assert "Hall, Точка 1 10.03 12:00 35.0 30.0 −2 33.0 1.4 34.4" in text
    assert "Study, Точка 2 10.03 12:15 35.0 — 0 35.0 1.4 36.4" in text
    assert "Throughout: K2 = K3 = K4 = K5 = 0 dB." in text


def test_steady_noise_has_its_bands_and_a_chart_only_where_it_exceeds(lab):
    html = Printout.of(summary(lab, steady(lab))).html()
    assert f"LR {'30.0 ' * 9}U {'1.4 ' * 9}L {'31.4 ' * 9}Llim {'60 ' * 8}28" in page_text(html)
    assert html.count('<tbody class="together">') == html.count('<figure class="chart') == 1
    quiet = lab.change(steady(lab), limits=[lab.create_limit(LAeq=50)])
    assert '<figure class="chart' not in Printout.of(summary(lab, quiet)).html()


def hard_cases(lab):
    project = lab.create_project()
    lab.create_point(project, name="Ж" * 100)
    loud = {"levels": {"LAeq": 118.8, "LAmax": 128.8, "LAImax": 133.8}}
    events = {"events": [80, 70.5], "levels": {"LAmax": 75}}
    limits = [lab.create_limit()]
    return [
        steady(lab, project, "third", level=128.8),
        lab.create_measurement(project, loud, setup={"character": "impulsive"}, limits=limits),
        lab.create_measurement(
            project, events, setup={"character": "intermittent", "from_events": True}
        ),
    ]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_thirds_impulses_and_events_fit_the_page(lab, caplog, language):
    protocol = summary(lab, *hard_cases(lab), language=language)
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)
    assert ("80,0; 70,5" if language == "ru" else "LAE 80.0; 70.5") in text_of(protocol)


def test_the_block_is_short_and_opens_with_its_outcome(lab):
    block = create_block(lab)
    parts = block.traffic(), block.lift(), block.ventilation()
    printout = Printout.of(lab.approve(summary(lab, *parts, language="ru")))
    pages = pdf_pages(render_pdf(printout.document()))
    assert len(pages) <= 10
    for expected in (
        "Транспорт Точек: 72; помещений: 24 (день, ночь) Выше допустимого",
        "Лифт Точек: 12; помещений: 4 (ночь) Соответствует",
    ):
        assert expected in pages[0]
    assert re.search(
        r"кв\. 2, Спальня, т\. 2 Транспорт, ночь L ?Aeq 30,9 \+ 1,\d = 32,\d 30 2,\d", pages[0]
    )
    text = page_text(printout.html())
    captions = re.findall(r"Таблица (\d+)( — \w)?", text)
    assert [int(number) for number, _words in captions] == list(range(1, len(captions) + 1))
    assert all(words for _number, words in captions)
    assert len(re.findall(r"т\. \d \d\d\.03 \d\d:\d\d", text)) == 2 * 72 + 12 + 12
    assert text.count("Скорость ветра") == 1
    assert text.count("Поправка на ночное время") == 1
    assert "не измерялся: Офис 1, Кабинет." in text
    assert "объекты испытаний" not in text
    assert "LAeq, дБА (Llim = 25) LAmax, дБА (Llim = 40)" in text


def test_excesses_that_overflow_the_first_page_are_all_in_the_conclusion(lab):
    project = lab.create_project()
    for number in range(14):
        lab.create_point(project, room=f"Room {number}")
    measurement = lab.create_measurement(project, limits=[lab.create_limit(LAeq=30, LAmax=44)])
    printout = Printout.of(lab.approve(summary(lab, measurement, language="ru")))
    first = pdf_pages(render_pdf(printout.document()))[0]
    assert first.count("36,4 30 6,4") == 14
    assert "Полный перечень (всего 28) дан в заключении" in first
    assert page_text(printout.html()).rpartition("Заключение")[2].count("46,4 44 2,4") == 14
    assert (
        page_text(printout.render("protocols/print/items/outcome.html")).count("36,4 30 6,4") == 14
    )


def test_each_table_of_annex_a_has_a_number_of_its_own(lab):
    project = lab.create_project()
    for room in ("Hall", "Study"):
        lab.create_point(project, room=room)
    parts = [lab.create_measurement(project), steady(lab, project)]
    text = text_of(submit_parts(lab.engineer, parts, "en", "full"))
    assert re.findall(r"Table (A[.\d]+) — [\w -]+\. (\w+)", text) == [
        *(("A.2.1", "Hall"), ("A.2.2", "Study"), ("A.1.1", "Hall"), ("A.1.2", "Study"))
    ]


def test_names_of_rooms_flats_parts_and_visits_stay_text(lab):
    project = lab.create_project()
    for room in ("Hall", "Study", "Den"):
        lab.create_point(project, room=room)
    reading = {"levels": {"LAeq": 41}, "octaves": flat_spectrum("octave", 34)}
    limits = [lab.create_limit(octaves=flat_spectrum("octave", 30))]
    parts = [
        lab.create_measurement(project, reading, setup={}, limits=limits),
        lab.create_measurement(project, limits=limits),
    ]
    for number, room in enumerate(Room.objects.all()):
        names = dict.fromkeys(("section", "unit", "floor", "furnishing"), MARKUP)
        Room.objects.filter(pk=room.pk).update(name=f"{MARKUP}{number}", **names)
    Point.objects.filter(name="Точка 1").update(name=MARKUP)
    Visit.objects.update(representative=MARKUP, weather_source=MARKUP)
    Measurement.objects.update(label=MARKUP)
    printout = Printout.of(summary(lab, *parts))
    for html in (printout.document(), filled_record(printout)):
        assert "<i>" not in html
        assert "<sub>x</sub>" not in html
        assert page_text(html).count(MARKUP) > 40


def test_a_rooms_proven_excess_is_not_hidden_by_a_greater_one_of_the_background(lab):
    """35 dBA and U = 1.4 exceed 30 by 6.4. At the other point, 40 dBA is the background's own."""
    project = lab.create_project()
    _proven, masked = (lab.create_point(project) for _point in range(2))
    measurement = lab.create_measurement(project, limits=[lab.create_limit(LAeq=30)])
    loud = {"levels": {"LAeq": 40, "LAmax": 45}}
    for reading in measurement.readings.filter(point=masked):
        save_reading(lab.engineer, reading, loud)
    lab.add_reading(measurement, point=masked, role="background", **loud)
    printout = Printout.of(summary(lab, measurement))
    assert printout.verdict() == "exceeds"
    assert [(each.place, each.excess, each.is_proven) for _part, each in printout.exceeded()] == [
        ("Спальня, Точка 1", 6.4, True)
    ]


def test_namesakes_on_two_storeys_are_told_apart(lab):
    project, size = lab.create_project(), {"length": 5, "width": 4, "height": 2.5}
    corridors = [
        new_room(Room(floor=floor, name="Corridor", **size), [], 1, USUAL_POSITION)
        for floor in "12"
    ]
    with translation.override("en"):
        add_rooms(lab.engineer, project, corridors)
    html = Printout.of(summary(lab, steady(lab, project))).html()
    points = page_text(html).partition("Location Point ")[2]
    assert points.startswith("Corridor storey 1, Corridor, pt 1 Corridor storey 2, Corridor, pt 1")
    assert html.count('<figure class="chart') == 2
