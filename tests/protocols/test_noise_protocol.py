import logging

import pytest
from django.template.base import VariableDoesNotExist
from django.utils import translation

from labsite.entry.services.readings import save_reading
from labsite.methods.evaluation import evaluate
from labsite.references.services.confirmation import confirm
from protocols.printing.printout import Printout
from protocols.services.freezing import take_snapshot
from tests.factories import browser_of, flat_spectrum
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly, lay_out
from tests.reading import bytes_of, page_text, pdf_pages, pdf_text

ANNEX_A = [
    *("Организация", "Дата и время", "Адрес", "Цель", "Описание места", "Характеристики помещения"),
    *("Источники шума", "Особые условия", "Средства измерений", "Метод измерений"),
    *("Измеренные и откорректированные", "Расширенная неопределённость", "Заключение"),
    *("Приложения", "Исполнители и подписи"),
]


def steady(lab, project=None, bands="octave", level=30, **values):
    reading = {"levels": {"LAeq": 41}, f"{bands}s": flat_spectrum(bands, level)}
    limit = lab.create_limit(octaves=flat_spectrum("octave", 60) | {"8000": 28})
    # Figures that are easy to follow by hand, or that are the widest, are not a real room's.
    unreal = ["spectrum_disagrees", "reverberation_implausible.long"]
    values.setdefault("reasons", dict.fromkeys(unreal, "Условный спектр"))
    return lab.create_measurement(
        project, setup={"bands": bands}, reading=reading, limits=[limit], **values
    )


def test_all_fifteen_items_in_order_and_the_frame_on_every_page(lab):
    protocol = lab.issue(steady(lab, client_data="Режим со слов"))
    pages = pdf_pages(bytes_of(protocol))
    text = " ".join(pages)
    places = [text.index(f" {number}. {item}") for number, item in enumerate(ANNEX_A, 1)]
    assert places == sorted(places)
    for number, page in enumerate(pages, 1):
        assert f"Протокол № {protocol.number} от" in page
        assert f"Страница {number} из {len(pages)}" in page
    for expected in (
        *("РОСС.1", "УТВЕРЖДАЮ", "Начальник", str(lab.manager), str(lab.engineer), "Заказчик"),
        *("10.03.2025, 12:00–12:15", "Свидетельство № С-1", "без Изменения № 1", "объём 50,0"),
        *("до замеров — 94,0 дБ", "Правило принятия решения", "предоставленные заказчиком"),
        *("Приложений нет", "относятся только", "Частичное воспроизведение", "Конец протокола"),
    ):
        assert expected in text
    assert "ПРОЕКТ" not in text


def test_table_a1_and_a_conclusion_that_names_each_excess(lab):
    text = pdf_text(bytes_of(lab.issue(steady(lab))))
    assert "Таблица А.1" in text
    assert "31,5 63 125 250 500 1000 2000 4000 8000" in text
    assert f"Оценочные уровни {'31,4 ' * 9}42,4" in text
    assert f"Превышение {'нет ' * 8}3,4 2,4" in text
    assert (
        "Наибольшее превышение — Точка 1, день: уровень в полосе 8000 Гц выше допустимого на 3,4"
        in text
    )
    assert "на 2,4 дБА" in text


def test_table_a2_with_deviations_and_the_laboratorys_rules(lab):
    measurement = lab.create_measurement(
        setup={"character": "impulsive", "origin": "rail"},
        reading={"levels": {"LAeq": 35, "LAmax": 45, "LAImax": 52}},
        profile=confirm(lab.manager, lab.create_profile(source_corrections="sum")),
        reasons={"too_few_readings": "Поезда отменили"},
    )
    save_reading(lab.engineer, measurement.readings.first(), {"excluded": True})
    text = pdf_text(bytes_of(lab.issue(measurement)))
    assert "Таблица А.2" in text
    assert "замер 1" not in text
    assert "(источник) −3 −3 −3" in text
    assert "Оценочные уровни 38,4 48,4 55,4" in text
    assert "вместо трёх. См. ГОСТ 23337, п. 7.15. Причина: Поезда отменили" in text
    assert "сумма обеих" in text
    assert "Сравнение с допустимыми уровнями не проводилось" in text


def in_english(lab, measurement):
    return page_text(Printout.of(lab.submit(measurement, "en")).html())


def test_the_tables_have_every_row_of_annex_a(lab):
    text = in_english(
        lab, lab.create_measurement(setup={"character": "fluctuating", "origin": "air"})
    )
    rows = [
        *("Measured, reading 3 35.0 45.0", "Mean of the readings 35.0 45.0"),
        *("K1 (background) 0 0", "K2 (room) 0 0", "K3 (origin) +3 +3", "K4 (character) 0 0"),
        *("K5 (time of day) 0 0", "Corrected mean 38.0 48.0", "Expanded uncertainty 1.4 1.4"),
        "Rating level 39.4 49.4",
    ]
    places = [text.index(row) for row in rows]
    assert places == sorted(places)


def test_the_events_behind_an_equivalent_level_are_printed(lab):
    setup = {"character": "intermittent", "from_events": True}
    reading = {"events": [80, 70.5], "levels": {"LAmax": 75}}  # 80.46 − 10 lg 300 = 55.7
    text = in_english(lab, lab.create_measurement(setup=setup, reading=reading))
    assert "Measured, reading 3 55.7 75.0" in text
    assert "Reading 3: LAeq over 300 s, from events with LAE 80.0; 70.5 dBA." in text


@pytest.mark.parametrize(("factor", "is_stated"), [(2, True), (3, False)])
def test_the_confidence_is_stated_only_for_the_standards_coverage_factor(lab, factor, is_stated):
    profile = confirm(lab.manager, lab.create_profile(coverage_factor=factor))
    text = in_english(lab, lab.create_measurement(profile=profile))
    assert f"k = {factor}." in text
    assert ("The level of confidence is 0.95." in text) == is_stated


@pytest.mark.parametrize(
    ("pressure", "expected"),
    [(750, "Atmospheric pressure 750 mm Hg."), (None, "pressure was not recorded. See GOST 23337")],
)
def test_the_weather_outdoors_and_the_conditions_are_printed(lab, pressure, expected):
    project = lab.create_project()
    for _point in range(3):
        lab.create_point(project, location="territory")
    weather = {"temperature": 4, "humidity": 72, "wind_speed": 0.5, "pressure": pressure}
    text = in_english(lab, lab.create_measurement(project, conditions="Gates open", **weather))
    assert "Air temperature 4 °C. Relative humidity 72 %. Wind speed 0.5 m/s." in text
    assert "Gates open" in text
    assert expected in text
    assert ("not recorded" in text) == (pressure is None)


def test_the_protocol_says_when_only_the_total_noise_is_rated(lab):
    measurement = lab.create_measurement(limits=[lab.create_limit(LAeq=30)])
    lab.add_reading(measurement, role="background", levels={"LAeq": 32.1, "LAmax": 35})
    text = in_english(lab, measurement)
    assert "K1 is not applied, and the total noise is rated (clause 7.10)" in text
    assert "It could not be determined whether" in text


def test_the_language_is_fixed_at_submission(lab):
    russian, english = lab.submit(), lab.submit(language="en")
    with translation.override("en"):
        assert "Оценочные уровни 36,4" in page_text(Printout.of(russian).html())
    with translation.override("ru"):
        assert "Rating level 36.4" in page_text(Printout.of(english).html())


def test_a_preview_is_marked_on_every_page_and_has_no_number(lab):
    response = browser_of(lab.engineer).get(f"/measurements/{steady(lab).pk}/preview/")
    assert "Протокол №" not in pdf_text(response.content)
    document = lay_out(Printout.of(lab.submit(steady(lab))).document())
    assert len(document.pages) > 1
    for page in document.pages:
        assert "ПРОЕКТ" in [getattr(box, "text", "") for box in page._page_box.descendants(True)]


def test_charts_have_no_decimal_commas_in_their_coordinates(lab):
    html = Printout.of(lab.submit(steady(lab))).html()
    points = html.split('<polyline points="')[1].split('"')[0].split()
    assert [point.count(",") for point in points] == [1] * 9


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("address", ["Улица имени Лётчиков, " * 14, "Щ" * 300])
def test_thirds_and_a_long_address_fit_the_page(lab, caplog, address, language):
    project = lab.create_project(address=address[:300])
    point = lab.create_point(project, name="Ж" * 100, description=address, furnished=False)
    measurement = steady(lab, project, "third", level=128.8)
    lab.add_reading(measurement, role="background", thirds=flat_spectrum("third", 128))
    lab.add_reading(
        measurement, point=point, role="reverberation", thirds=flat_spectrum("third", 10.25)
    )
    protocol = lab.approve(lab.submit(measurement, language))
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_the_log_does_tell_of_a_missing_glyph(caplog):
    with caplog.at_level(logging.WARNING, "weasyprint"):
        lay_out("<p>\U0010fffd</p>").write_pdf()
    assert "notdef" in caplog.text


def test_a_protocol_that_cannot_be_written_is_not_printed_empty(lab, monkeypatch):
    def fail(_printout):
        raise VariableDoesNotExist("A template's mistake")

    printout = Printout.of(lab.submit())
    monkeypatch.setattr(Printout, "unnumbered_html", fail)
    with pytest.raises(VariableDoesNotExist):
        printout.document()


@pytest.mark.parametrize("language", ["ru", "en"])
def test_a_deviation_is_printed_without_the_hint_for_the_engineer(lab, language):
    printout = Printout.of(lab.submit(steady(lab, level=60), language))
    with translation.override(language):
        remark = printout.parts[0].deviations()[0].remarks[0]
    stated, _space, hint = page_text(remark.text).rpartition(". ")
    assert stated in page_text(printout.html())
    assert hint not in page_text(printout.html())


def test_the_conclusion_refers_to_the_deviations(lab):
    measurement = lab.create_measurement(reasons={"too_few_readings": "The pump stopped"})
    save_reading(lab.engineer, measurement.readings.last(), {"excluded": True})
    reference = "This conclusion is subject to the deviations from the method (1 in all)"
    assert reference in in_english(lab, measurement).partition("Conclusion")[2]
    assert "subject to" not in in_english(lab, lab.create_measurement())


@pytest.mark.parametrize("location", ["room", "territory"])
def test_the_projects_name_and_all_that_was_recorded_are_printed_once(lab, location):
    project = lab.create_project(name="Pump house")
    lab.create_point(project, location=location)
    facts = {"windscreen": True, "all_weather_microphone": True, "precipitation": "fog"}
    measurement = lab.create_measurement(project, temperature=20, **facts)
    text = page_text(Printout(take_snapshot([evaluate(measurement)], "en")).html())
    for fact in (
        "Site or item: Pump house",
        "Precipitation: fog.",
        "windscreen was",
        "is all-weather",
    ):
        assert text.count(fact) == 1


def test_how_the_source_runs_and_whose_it_is_are_printed(lab):
    setup = {"character": "fluctuating", "round_the_clock": True, "own_equipment": True}
    text = in_english(lab, lab.create_measurement(setup=setup))
    assert "runs alike day and night. The source is the building's own equipment." in text
