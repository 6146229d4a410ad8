import logging

import pytest
from django.utils import translation

from labsite.measurements.services.readings import save_reading
from labsite.measurements.services.references import confirm
from protocols.printout import Printout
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
        *("до замеров 94,0 дБ", "Правило принятия решения", "предоставлены заказчиком"),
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
        "Наихудшая точка — Точка 1, день: уровень в полосе 8000 Гц выше допустимого на 3,4" in text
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
    assert "складываются обе" in text
    assert "Сравнение с допустимыми уровнями не проводилось" in text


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
