"""When a protocol draws its outdoor points from their coordinates."""

import lxml.html
import pytest

from labsite.methods.evaluation import evaluate
from labsite.projects.services.points import save_point
from protocols.differences import differences
from protocols.pdf.making import render_pdf
from protocols.printing.printout import Printout
from protocols.services.corrections import amend
from protocols.services.submission import submit_parts
from protocols.snapshot import Snapshot
from tests.protocols.layout import assert_prints_cleanly
from tests.protocols.own_forms import create_form, items_of
from tests.reading import page_text, pdf_pages

CAPTION = "Outdoor points, drawn from their coordinates"
NO_PLAN = "No plan of the points is given."
OUTDOORS = {"temperature": 6, "humidity": 60, "wind_speed": 2, "pressure": 750, "windscreen": True}


def add_point(lab, project, east=0, north=0, **values):
    at = {"latitude": round(60 + north / 111_412, 6), "longitude": round(30 + east / 55_800, 6)}
    return lab.create_point(project, location="territory", height=1.5, **(at | values))


def create_yard(lab, count=2):
    project = lab.create_project()
    for each in range(count):
        add_point(lab, project, 30 * (each % 3), 20 * (each // 3), description="У границы участка")
    return project


def measure(lab, project, **values):
    measurement = lab.create_measurement(project, **OUTDOORS, **values)
    reasons = dict.fromkeys(evaluate(measurement).deviation_keys, "Причина")
    return lab.change(measurement, reasons=reasons)


def printed(facts, **changes):
    return Printout(facts.model_copy(update=changes)).html()


def test_every_layout_and_form_draws_it_once(lab):
    facts = lab.submit(measure(lab, create_yard(lab)), "en").facts
    short = create_form(lab, "short").facts
    items = items_of(without="place")
    in_the_attachments = create_form(lab, confirmed=False, name="Иная", items=items).facts
    for layout in ("full", "summary", "compact"):
        for form in (None, short, in_the_attachments):
            text = page_text(printed(facts, layout=layout, form=form))
            assert (text.count(CAPTION), NO_PLAN in text, "Not marked" in text) == (1, False, False)


@pytest.mark.parametrize(
    ("language", "words"), [("ru", "построенная по их координатам"), ("en", CAPTION)]
)
def test_the_plot_with_its_scheme_fits_three_pages(lab, caplog, language, words):
    create_form(lab, "short", default=True)
    protocol = submit_parts(lab.engineer, [measure(lab, create_yard(lab, 8))], language)
    pages = pdf_pages(render_pdf(Printout.of(protocol).document()))
    assert words in " ".join(pages)
    assert len(pages) <= 3
    assert_prints_cleanly(protocol, caplog)


def test_an_earlier_snapshot_with_coordinates_prints_as_it_did(lab):
    stored = lab.submit(measure(lab, create_yard(lab)), "en").snapshot
    del stored["draws_scheme"]
    text = page_text(printed(Snapshot.model_validate(stored)))
    assert (NO_PLAN in text, CAPTION in text) == (True, False)


def test_it_is_drawn_from_the_snapshot_and_an_amendment_says_that_it_changed(lab):
    measurement = measure(lab, create_yard(lab))
    old = lab.issue(measurement, "en")
    before = Printout.of(old).html()
    amend(lab.engineer, old, "Координаты")
    save_point(lab.engineer, measurement.points.first(), {"latitude": 60.0002})
    new = lab.submit(measurement, "en")
    assert Printout.of(old).html() == before
    assert "The picture has changed." in [each.new for each in new.facts.amendment.differences]


def test_an_amendment_of_an_earlier_protocol_lists_the_scheme_that_it_gains(lab):
    now = lab.submit(measure(lab, create_yard(lab))).facts
    listed = differences(now.model_copy(update={"draws_scheme": False}), now, "en")
    assert any(CAPTION in each.new for each in listed)


def test_a_plan_of_an_outdoor_point_in_any_part_takes_its_place(lab):
    project = create_yard(lab)
    marked, unmarked = project.points.all()
    lab.mark(lab.create_plan(project), point=marked)
    parts = [measure(lab, project, points=[each]) for each in (unmarked, marked)]
    facts = submit_parts(lab.engineer, parts, "en").facts
    text = page_text(printed(facts))
    assert (CAPTION in text, "Not marked on a plan: Точка 2." in text) == (False, True)
    assert differences(facts.model_copy(update={"draws_scheme": False}), facts, "en") == []


def test_it_stands_beside_a_rooms_plan_and_is_numbered_as_the_results_are(lab):
    project = lab.create_project()
    add_point(lab, project, name="Left out")
    bedroom, kitchen = (lab.create_point(project, name=each) for each in ("Bed", "Stove"))
    gate = add_point(lab, project, name="Gate")
    lab.mark(lab.create_plan(project), point=bedroom)
    facts = lab.submit(measure(lab, project, points=[bedroom, kitchen, gate]), "en").facts
    html = printed(facts, layout="compact")
    assert lxml.html.fromstring(html).xpath("//figure[@class='plan scheme']/svg/text/text()") == [
        "4"
    ]
    assert "4 Gate" in page_text(html)
    assert "Not marked on a plan: Stove." in page_text(html)
