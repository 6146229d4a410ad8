"""Levels below the meter's range, and the uncertainty budget, wherever they are shown."""

from io import BytesIO

import pytest
from django.urls import reverse
from django.utils import translation
from python_calamine import CalamineWorkbook

from labsite.entry.services.readings import save_reading
from labsite.references.services.confirmation import confirm
from tests.factories import browser_of, flat_spectrum
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.protocols.test_noise_layouts import LAYOUTS, printed, shaded, text_of
from tests.protocols.test_users_text import MARKUP
from tests.reading import page_text

NOTE = "marks a level below the meter's range"
ERRORS = [
    {"name": "cold", "error": 0.7},
    {"name": "windscreen", "error": 0.2},
    {"name": "cable", "error": 0.1},
]


def with_meter(lab, **values):
    return {"instruments": [lab.create_instrument("meter", **values), lab.calibrator]}


def quiet(lab, limit=40, **values):
    """19.3 dBA on a meter that starts at 22, with K3 = +3 dB."""
    usual = {
        "reading": {"levels": {"LAeq": 19.3, "LAmax": 30}},
        "setup": {"character": "fluctuating", "origin": "air"},
        "limits": [lab.create_limit(LAeq=limit)],
    }
    meter = with_meter(lab, lowest_level=22, lowest_band_level=13)
    return lab.create_measurement(**meter, **usual | values)


@pytest.mark.parametrize(
    ("layout", "expected"),
    [
        ("full", "Corrected mean < 25 33.0 Expanded uncertainty — 1.4 Rating level < 25 34.4"),
        ("summary", "12:00 < 22 < 25 — < 25 40 30.0 33.0 1.4 34.4"),
        ("compact", "fluctuating < 25 33.0 ± 1.4 within"),
    ],
)
def test_a_level_below_the_range_is_printed_as_its_bound(lab, layout, expected):
    text = text_of(quiet(lab), layout=layout)
    assert expected in text
    assert text.count(NOTE) == 1
    assert "LAeq is at least 15.0 dBA below its limit" in text
    for figure in ("19.3", "22.3", "23.7"):  # as read, corrected and rated
        assert figure not in text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_bound_above_the_limit_is_no_excess(lab, layout):
    printout = printed(quiet(lab, limit=23), layout=layout)
    assert not shaded(printout)
    assert not printout.exceeded()
    assert "LAeq is below the meter's range, and cannot be shown" in page_text(printout.html())


def test_a_reading_or_a_background_below_the_range_is_not_given_either(lab):
    measurement = quiet(lab, reading={"levels": {"LAeq": 24, "LAmax": 30}})
    save_reading(lab.engineer, measurement.readings.first(), {"levels": {"LAeq": 21, "LAmax": 30}})
    lab.add_reading(measurement, role="background", levels={"LAeq": 17, "LAmax": 23})
    text = text_of(measurement)
    assert "reading 1 < 22 30.0 Measured, reading 2 24.0" in text
    assert "Mean of the readings 23.2 30.0 Background noise < 22 23.0" in text
    assert NOTE in text


def test_bands_below_the_range_are_marked_on_the_chart_and_fit_the_page(lab, caplog):
    reading = {"levels": {"LAeq": 19}, "thirds": flat_spectrum("third", 8)}
    limits = [lab.create_limit(octaves=flat_spectrum("octave", 12))]
    reasons = {"spectrum_disagrees": "Условный спектр"}
    measurement = quiet(
        lab, reading=reading, setup={"bands": "third"}, limits=limits, reasons=reasons
    )
    html = printed(measurement).html()
    assert f"Rating level {'< 17.8 ' * 9}" in page_text(html)  # 13 + 10 lg 3
    assert html.count("l-7 12z") == 27 + 9
    assert "#e9b4ad" not in html
    protocol = lab.approve(lab.submit(measurement))
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_the_page_the_workbook_and_the_register_give_the_bound(lab):
    measurement, browser = quiet(lab), browser_of(lab.engineer)
    page = page_text(browser.get(measurement.get_absolute_url(), follow=True))
    assert "Mean of the readings < 22 30.0" in page
    assert NOTE in page
    book = browser.get(reverse("measurement-workbook", args=[measurement.pk])).getvalue()
    sheet = CalamineWorkbook.from_filelike(BytesIO(book)).get_sheet_by_index(0)
    rows = {row[0]: tuple(row[1:3]) for row in sheet.to_python()}
    assert rows["Mean of the readings"] == ("< 22", 30)
    assert rows["Rating level"] == ("< 25", 34.4)
    assert any(NOTE in str(label) for label in rows)
    with translation.override("en"):
        values = list(printed(measurement).parts[0].report.measured_values())
    assert [(each.text, each.level) for each in values] == [("< 25", 22), ("34.4", 33.0)]


def test_a_points_history_gives_the_bound(lab):
    measurement = quiet(lab)
    lab.issue(measurement)
    page = browser_of(lab.engineer).get(reverse("point", args=[measurement.points.get().pk]))
    assert "equivalent < 25 40" in page_text(page)
    assert page.text.count("l-7 12z") == 1


@pytest.mark.parametrize(
    ("error", "way", "expected"),
    [
        (0.7, "squares", "as squares: ΔL = √(ΣΔ²) = 1.015 dB."),  # √1.03
        (0.7, "pressures", "− 1)²)) = 0.996 dB."),
        (None, "squares", "uB = √(u0² + ΣΔ²/3) = 0.819 dB."),  # √(0.49 + 0.54 / 3)
    ],
)
def test_the_budget_gives_its_terms_and_their_sum(lab, error, way, expected):
    profile = confirm(lab.manager, lab.create_profile(error_sum=way))
    meter = with_meter(lab, stated_error=error, additional_errors=ERRORS)
    text = text_of(lab.create_measurement(profile=profile, **meter))
    own = "sound level meter ±0.7; " if error else ""
    assert f"Limits of error, dB: {own}cold ±0.7; windscreen ±0.2; cable ±0.1." in text
    assert expected in text


def test_an_errors_name_stays_text(lab):
    meter = with_meter(lab, additional_errors=[{"name": MARKUP, "error": 0.2}])
    assert f"Limits of error, dB: {MARKUP} ±0.2." in text_of(lab.create_measurement(**meter))
