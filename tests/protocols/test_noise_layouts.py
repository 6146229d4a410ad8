"""The compact layout, a protocol with no verdict, and what is said once for all the tables."""

import re
from datetime import timedelta

import lxml.html
import pytest
from django.utils import translation

from labsite.entry.services.readings import save_reading
from labsite.methods.evaluation import evaluate
from labsite.methods.noise.compact import place_beside
from labsite.projects.drawing import Mark, Sketch, numbers_on_plans
from labsite.references.services.confirmation import confirm, save_reference
from protocols.own_forms.items import FormFacts
from protocols.own_forms.shipped import STARTING_POINTS
from protocols.printing.printout import Printout
from protocols.services.freezing import take_snapshot
from protocols.services.submission import submit_parts
from tests.factories import NOON, flat_spectrum
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.protocols.test_noise_protocol import steady
from tests.protocols.test_summary import hard_cases
from tests.reading import page_text

LAYOUTS = ["full", "summary", "compact"]


def printed(*measurements, **choices):
    facts = take_snapshot([evaluate(each) for each in measurements], "en")
    return Printout(facts.model_copy(update=choices))


def text_of(*measurements, **choices):
    return page_text(printed(*measurements, **choices).html())


def shaded(printout):
    return [
        each.text.strip() for each in lxml.html.fromstring(printout.html()).find_class("alarming")
    ]


def two_rooms(lab, **values):
    project = lab.create_project()
    return project, [lab.create_point(project, room=room, **values) for room in ("Hall", "Study")]


def test_a_compact_row_lies_between_its_date_and_its_limits(lab):
    """Equal readings and a class 1 meter give U = 2 × 0.7."""
    project, _points = two_rooms(lab, description="By the door")
    setup = {"character": "fluctuating", "origin": "air"}
    measurement = lab.create_measurement(project, setup=setup, limits=[lab.create_limit(LAeq=39)])
    printout = printed(measurement, layout="compact")
    assert (
        "№ Place Source Character of the noise LAeq, dBA LAmax, dBA Verdict "
        "10.03.2025, 12:00–12:30 (day) "
        "1 Hall, Точка 1. By the door Насос fluctuating 38.0 ± 1.4 48.0 ± 1.4 exceeds "
        "2 Study, Точка 2. By the door Насос fluctuating 38.0 ± 1.4 48.0 ± 1.4 exceeds "
        "Permitted level 39 55 In every row: K3 = +3 dB."
    ) in page_text(printout.html())
    assert shaded(printout) == ["38.0 ± 1.4", "exceeds"] * 2


def test_each_limit_closes_its_own_points_and_each_day_heads_its_own(lab):
    project = lab.create_project()
    lab.create_point(project, room="Hall")
    lab.create_point(project, room="Ward", limits=[lab.create_limit(place="Wards", LAeq=35)])
    later = lab.create_point(project, room="Study")
    measurement = lab.create_measurement(project, limits=[lab.create_limit()])
    for reading in measurement.readings.filter(point=later):
        save_reading(lab.engineer, reading, {"start": reading.start + timedelta(days=1)})
    table = lxml.html.fromstring(printed(measurement, layout="compact").html()).find_class(
        "compact"
    )
    assert [row[0].text for row in table[0].iterfind("tbody/tr")] == [
        *("10.03.2025, 12:00–12:15 (day)", "1", "11.03.2025, 12:30–12:45 (day)", "3"),
        *("Permitted level", "10.03.2025, 12:15–12:30 (day)", "2", "Permitted level"),
    ]


def test_the_background_and_its_correction_stand_under_a_compact_level(lab):
    """5 dB over the background takes off 2 dB; within 3 dB, the total noise is rated."""
    project, points = two_rooms(lab)
    measurement = lab.create_measurement(project)
    for point, level in zip(points, (30, 34), strict=True):
        lab.add_reading(
            measurement, point=point, role="background", levels={"LAeq": level, "LAmax": 35}
        )
    text = text_of(measurement, layout="compact")
    assert "Sound levels; in brackets: Lbg; K1" in text
    assert "33.0 ± 1.4 (30.0; −2) 45.0 ± 1.4 (35.0; 0)" in text
    assert "35.0 ± 1.4* (34.0; *)" in text
    assert text.count("* The source cannot be told from the background") == 1


def test_a_highest_reading_that_decides_has_a_column_and_no_uncertainty(lab):
    """Five of 45 dBA and one of 57 average 50.4, with U = 5.2: the highest is above their sum."""
    measurement = lab.create_measurement(limits=[lab.create_limit(LAeq=30, LAmax=56)])
    for step, peak in enumerate((45, 45, 57), 3):
        start, levels = NOON + timedelta(minutes=5 * step), {"LAeq": 35, "LAmax": peak}
        lab.add_reading(measurement, start=start, duration=300, levels=levels)
    printout = printed(measurement, layout="compact")
    assert "50.4 ± 5.2 57.0 exceeds" in page_text(printout.html())
    assert shaded(printout) == ["35.0 ± 1.4", "57.0", "exceeds"]
    found = [(each.level, each.corrected, each.uncertainty) for _part, each in printout.exceeded()]
    assert found == [(36.4, 35.0, 1.4), (57.0, None, None)]


def test_compact_bands_go_by_the_points_number(lab):
    text = text_of(steady(lab), layout="compact")
    assert f"4000 8000 1 {'30.0 ± 1.4 ' * 9}Llim {'60 ' * 8}28" in text


def test_points_are_numbered_as_on_the_plan():
    def plan(**numbers):
        marks = [
            Mark(number=n, name=name, is_source=False, x=0, y=0) for name, n in numbers.items()
        ]
        return [Sketch(caption="", marks=marks)]

    assert numbers_on_plans(["P7", "P3"], []) == {"P7": 7, "P3": 3}
    assert numbers_on_plans(["Gate", "Yard"], plan(Yard=2)) == {"Gate": 1, "Yard": 2}
    assert numbers_on_plans(["Gate", "Yard"], plan(Yard=1)) == {"Gate": 2, "Yard": 1}


@pytest.mark.parametrize("language", ["ru", "en"])
def test_thirds_impulses_and_events_fit_a_compact_page(lab, caplog, language):
    protocol = lab.approve(submit_parts(lab.engineer, hard_cases(lab), language, "compact"))
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_with_limits_only_nothing_implies_a_verdict(lab, layout):
    project = lab.create_project()
    parts = steady(lab, project), lab.create_measurement(project)
    judged = printed(*parts, layout=layout)
    assert shaded(judged)
    printout = printed(*parts, layout=layout, conformity="limits_only")
    html = printout.html()
    assert not shaded(printout)
    assert "#e9b4ad" not in html  # a chart's bars
    assert html.count('<figure class="chart') == (layout == "full")
    for word in ("exce", "verdict", "complies", "within", "shaded", "judged", "decision rule"):
        assert word not in page_text(html).lower()
    assert f"{'60 ' * 8}28" in page_text(html)
    assert "Нормы: Комнаты (day)." in page_text(html)
    assert re.search(r"Permitted levels?,? \(?for information", page_text(html))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_symbols_and_zero_corrections_are_given_once_before_the_tables(lab, layout):
    project, _points = two_rooms(lab)
    setup = {"character": "fluctuating", "periods": ["day", "night"], "round_the_clock": True}
    limits = [lab.create_limit(), lab.create_limit(period="night")]
    parts = [
        lab.create_measurement(project, setup=setup | {"origin": origin}, limits=limits)
        for origin in ("road", "air")
    ]
    text = text_of(*parts, layout=layout)
    for words in (
        "LAeq — equivalent sound level",
        "Throughout: K1 = K2 = K4 = K5 = 0 dB.",
        "The night limit already allows for the night",
        "The background was not measured",
    ):
        assert text.count(words) == 1
        assert text.index(words) < text.index("LAeq, dBA")
    assert "Correction K4" not in text
    assert ("K3 (origin) +3 +3" in text) if layout == "full" else text.count("K3 = +3 dB.") == 1


def test_a_summary_gives_a_shared_limit_and_an_uncorrected_level_once(lab):
    project, _points = two_rooms(lab)
    text = text_of(steady(lab, project), layout="summary")
    assert (
        "LA, dBA (Llim = 40) Verdict Lm + U = L Hall, Точка 1 10.03 12:00 41.0 + 1.4 = 42.4" in text
    )
    assert text.count(f"{'60 ' * 8}28") == 1
    assert f"All points Llim {'60 ' * 8}28" in text


def test_the_number_and_length_of_readings_and_the_places_left_out(lab):
    project, (hall, _study) = two_rooms(lab)
    everywhere = lab.create_measurement(project)
    in_the_hall = lab.create_measurement(project, points=[hall], label="Fan")
    lab.add_reading(in_the_hall, duration=600, levels={"LAeq": 35, "LAmax": 45})
    lab.add_reading(in_the_hall, role="background", levels={"LAeq": 20, "LAmax": 25})
    assert "Readings at each point: 3; length of each: 300 s. Table" in text_of(everywhere)
    text = text_of(everywhere, in_the_hall, layout="summary")
    assert (
        "Fan Readings at each point: 4; length of each: 300–600 s. Readings of the background: 1. "
        "This source was not measured here, so there is no result for it: Study."
    ) in text
    assert text.count("not measured here") == 1


@pytest.mark.parametrize(
    ("bands", "peak", "expected"),
    [
        ("third", 44.5, "125 Hz third-octave band. Its margin over the higher of the neighbouring "
         "bands: 12.5 dB (Спальня, Точка 1, day)."),
        ("third", 38, "The greatest margin is 6.0 dB, at 125 Hz"),
        ("octave", 50, "no third-octave levels from which the tone could be named"),
    ],
)  # fmt: skip
def test_a_tone_is_named_with_its_margin(lab, bands, peak, expected):
    spectrum = flat_spectrum(bands, 30) | {"125": peak} | ({"160": 32} if bands == "third" else {})
    reading = {"levels": {"LAeq": 41}, f"{bands}s": spectrum}
    setup = {"bands": bands, "tonal": True}
    assert expected in text_of(lab.create_measurement(setup=setup, reading=reading))


def with_profile(lab, form=None, **values):
    profile = confirm(lab.manager, save_reference(lab.engineer, lab.create_profile(), values))
    return text_of(lab.create_measurement(profile=profile, limits=[lab.create_limit()]), form=form)


def test_under_its_own_method_the_standard_is_cited_only_for_its_formulas(lab):
    text = with_profile(lab, measurement_method="МИ Ш.13-2021")
    assert "МИ Ш.13-2021. The results are worked out by formulas (1) and (5) to (9) of" in text
    assert "Amendment" not in text
    assert "clause" not in text


def test_a_method_in_the_table_of_documents_is_not_named_again(lab):
    form = FormFacts(items=STARTING_POINTS["short"].items)
    text = with_profile(lab, form, measurement_method="МИ Ш.13-2021")
    assert text.count("МИ Ш.13-2021") == 1
    assert "worked out by formulas (1) and (5) to (9) of the 2014 text" in text


def test_another_edition_is_named_beside_the_text_that_was_used(lab):
    text = with_profile(lab, standard_edition="2014, with Amendment 1")
    assert (
        "edition of GOST 23337: 2014, with Amendment 1. "
        "The results are worked out by formulas (1) and (5) to (9) of the 2014 text"
    ) in text
    assert "without Amendment" not in text


def test_a_report_names_its_quantities_and_its_standard(lab):
    report = printed(steady(lab, bands="third")).parts[0].report
    with translation.override("en"):
        assert report.quantities_measured() == [
            "sound level LA",
            "sound pressure level in an octave band",
            "sound pressure level in a third-octave band",
        ]
        assert report.standards() == ["GOST 23337-2014"]


@pytest.mark.parametrize(
    ("name", "description", "expected"),
    [
        ("Точка 3", "у ворот", "У ворот"),
        ("3. Gate", "By the fence", "Gate. By the fence"),
        ("Point 3", "", "Point 3"),
        ("Point 4", "Gate", "Point 4. Gate"),
        ("House 3", "Gate", "House 3. Gate"),
    ],
)
def test_a_compact_place_does_not_repeat_its_number(name, description, expected):
    assert place_beside(3, name, description) == expected


def test_a_long_source_is_named_in_the_first_compact_row(lab):
    project, _points = two_rooms(lab)
    measurement = lab.create_measurement(project, label="Two pumps in the basement")
    text = text_of(measurement, layout="compact")
    assert "Точка 1 Two pumps in the basement fluctuating" in text
    assert "Точка 2 the same fluctuating" in text
    assert "All the corrections, K1 to K5, are 0." in text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_draft_with_a_point_still_unmeasured_can_be_previewed(lab, layout):
    project, (hall, _study) = two_rooms(lab)
    draft = lab.create_draft(project, limits=[lab.create_limit()])
    assert "LAeq —" not in text_of(draft, layout=layout)
    lab.add_reading(draft, point=hall, levels={"LAeq": 35.2, "LAmax": 45})
    text = text_of(draft, layout=layout)
    assert "Readings at each point: 1." in text
    assert "35.2" in text
    assert "35.2 ±" not in text


def test_the_outcome_explains_the_symbols_of_its_excesses(lab):
    project = lab.create_project()
    loud = lab.create_measurement(project, limits=[lab.create_limit(LAmax=44)])
    html = lxml.html.fromstring(printed(steady(lab, project), loud).html())
    outcome = " ".join(html.find_class("outcome")[0].text_content().split())
    assert "LA — sound level; LAmax — maximum sound level." in outcome
    assert "LAeq" not in outcome
