"""What the import page keeps of a waiting log from one view to the next."""

from unittest.mock import patch

from labsite.importing.proposal import candidates
from labsite.importing.services.file_import import plan_of
from labsite.importing.services.meter_files import add_interval, answer
from labsite.measurements.models.meter_file import Interval
from tests.factories import browser_of
from tests.histories.factories import upload_log
from tests.histories.test_services import steady_log
from tests.importing.test_importing import page_of
from tests.meterfiles import samples
from tests.reading import page_text

SPECTRUM = "Точка;63;125;250;500;1000;2000;4000;8000\nТочка 1;45;43;41;40;38;35;30;25"


def offered(measurement):
    return [each.values for each in plan_of(measurement).offers]


def test_a_second_view_opens_no_rows(lab):
    draft, browser = lab.create_draft(), browser_of(lab.engineer)
    for content in (samples.NTI_LOG, samples.NTI_SPECTRUM_LOG):
        lab.upload(draft, content)
    upload_log(lab, draft, steady_log(seconds=300))
    first = page_text(browser.get(page_of(draft)))
    with patch.object(candidates, "load_export", side_effect=AssertionError):
        assert page_text(browser.get(page_of(draft))) == first
    assert "joined by time" in first
    assert "Rows: 300" in first


def test_a_new_mark_or_a_new_reading_of_the_file_is_followed(lab):
    draft, log = lab.create_draft(), steady_log(seconds=300, loud={(0, 30): 70})
    file = upload_log(lab, draft, log)
    assert offered(draft)[0]["levels"]["LAeq"] == 60.4
    add_interval(lab.engineer, file, Interval(start=log.at(0), end=log.at(30), reason="Лай собаки"))
    assert offered(draft)[0]["levels"]["LAeq"] == 50

    other = lab.create_draft()
    file = lab.upload(other, SPECTRUM)
    for weighting, level in (("Z", 40), ("A", 43.2)):
        answer(lab.engineer, file, {"weighting": weighting})
        assert offered(other)[0]["octaves"]["500"] == level
