"""Whatever users type stays text, and the renderer opens only what is bundled."""

import socket

import pytest
from django.db import models

from labsite.accounts.models import Client, Laboratory, User
from labsite.entry.services.readings import save_reading
from labsite.instruments.models import Calibration, Instrument
from labsite.measurements.models import Limit, Measurement, MethodProfile
from labsite.paperwork.hand_over.services import record_hand_over
from labsite.paperwork.models import Paper
from labsite.paperwork.papers.printing import papers_html
from labsite.paperwork.requests.services import record_review
from labsite.projects.models import Point, Project
from labsite.references.services.confirmation import confirm
from protocols.pdf.renderer import RenderError, pdf_of
from protocols.services.sign_off import return_protocol
from tests.external.entering import enter_external
from tests.factories import browser_of, flat_spectrum
from tests.paperwork.requests.entering import enter_request
from tests.reading import bytes_of, page_text, pdf_text
from tests.routes import page_paths

MARKUP = "\"'><i>_{x}{{7}}%s"  # short enough for every field
MODELS = [Laboratory, Client, User, Instrument, Calibration, Project, Point, Limit, MethodProfile]
OF_A_FIXED_FORM = (
    *("username", "password", "serial", "number_pattern", "request_pattern"),
    *("register_days_off", "register_working_weekends"),
)


def type_markup_everywhere(*kinds):
    for model in kinds:
        for field in model._meta.fields:
            is_text = isinstance(field, models.CharField | models.TextField) and not field.choices
            if is_text and field.name not in OF_A_FIXED_FORM:
                model.objects.update(**{field.name: MARKUP})
    Laboratory.objects.update(number_pattern="\"'><i>{n}/{yy}")


def test_markup_in_every_field_comes_out_as_text(lab):
    project = lab.create_project()
    request = enter_request(lab, project, number=MARKUP, subject=MARKUP, contract=MARKUP)
    record_review(lab.manager, request, "accepted", MARKUP)
    lab.create_point(project, room_length=9, furnished=False)
    measurement = lab.create_measurement(
        project,
        setup={},
        reading={"levels": {"LAeq": 50}, "octaves": flat_spectrum("octave", 43)},
        limits=[lab.create_limit()],
        profile=confirm(lab.manager, lab.create_profile()),
        reasons=dict.fromkeys(["too_few_points.room", "too_few_readings"], MARKUP),
    )
    lab.add_reading(measurement, role="reverberation", octaves={"500": 1})
    save_reading(lab.engineer, measurement.readings.last(), {"excluded": True})
    everyone = lab.create_user("boss", is_manager=True, is_administrator=True, post="Директор")
    type_markup_everywhere(*MODELS, Measurement)
    lab.manager.refresh_from_db()
    return_protocol(lab.manager, lab.submit(measurement), MARKUP)
    other = lab.create_draft(measurement.project)
    for content in (f"{MARKUP};LAeq;{MARKUP}\n{MARKUP};40;1", f"LAeq\n4{MARKUP}"):
        lab.upload(other, content, "<i>файл")
    browser = browser_of(everyone)

    def assert_pages_are_clean():
        for path in page_paths():
            response = browser.get(path)
            if response.get("Content-Type", "").startswith("text/html"):
                assert "<i>" not in response.content.decode(), path
                assert "<sub>x</sub>" not in response.content.decode(), path

    assert_pages_are_clean()
    protocol = lab.issue(measurement)
    enter_external(lab, number=MARKUP, subject=MARKUP, address=MARKUP, request=request)
    handed_over = {"handed_over_on": protocol.issue_date, "way": "post", "recipient": MARKUP}
    record_hand_over(lab.engineer, request, handed_over)
    assert_pages_are_clean()
    request.refresh_from_db()
    assert not any("<i>" in paper for paper in papers_html(request, list(Paper), "ru"))

    printed = page_text(browser.get(protocol.get_absolute_url())).split("Change log")[0]
    assert printed.count(MARKUP) > 40
    assert pdf_text(bytes_of(protocol)).count(MARKUP) > 40
    download = browser.get(f"/protocols/{protocol.pk}/pdf/")
    assert download["Content-Disposition"].startswith('attachment; filename="protocol-----i-1-')


@pytest.mark.parametrize(
    "markup",
    [
        '<img src="{}">',
        '<link rel="stylesheet" href="{}">',
        '<p style="background: url({})">x</p>',
        "<style>@import url({});</style>",
        '<svg width="9" height="9"><image href="{}" width="9" height="9"/></svg>',
        '<link rel="attachment" href="{}">',
    ],
)
def test_the_renderer_opens_no_file_and_no_address(markup, tmp_path):
    file = tmp_path / "private.css"
    file.write_text("p { color: red }")
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        address = f"http://127.0.0.1:{server.getsockname()[1]}/"
        for url in (file.as_uri(), address, "asset:../../settings.py"):
            with pytest.raises(RenderError, match="may not open"):
                pdf_of(markup.format(url))
        with pytest.raises(BlockingIOError):
            server.accept()
