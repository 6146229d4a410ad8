import hashlib
import io
from datetime import timedelta

import pytest
from django.core.exceptions import ValidationError
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from python_calamine import CalamineWorkbook

from labsite.entry.services.readings import save_reading
from labsite.importing.proposal.guessing import SKIP
from labsite.importing.services import file_reading, meter_files
from labsite.importing.services.file_import import import_readings, plan_of
from labsite.importing.tasks import file_reads
from labsite.measurements.models import MeterFile
from labsite.methods.base.sheets import MOST_DECAYS
from protocols.printing.printout import Printout
from tests.factories import NOON, api_of, browser_of, codes_of
from tests.meterfiles import samples
from tests.methods.test_impact import draft, field_test
from tests.methods.test_power import unit_test
from tests.methods.test_prediction import prediction, simplified
from tests.reading import page_text

CLOCK = NOON.replace(tzinfo=None)


def page_of(measurement):
    return f"/measurements/{measurement.pk}/import/"


def confirm(lab, measurement, *chosen):
    """Sends the form as it is shown, with `chosen` for its first fields."""
    browser = browser_of(lab.engineer)
    form = browser.get(page_of(measurement)).context["form"]
    data = {field.name: field.initial or "" for field in form}
    return browser.post(
        page_of(measurement), {"confirm": "", **data, **dict(zip(data, chosen, strict=False))}
    )


def rows(measurement):
    return list(measurement.readings.order_by("id"))


def test_labels_choose_the_point_and_the_role_and_the_file_is_kept(lab):
    project = lab.create_project()
    _other, point = (
        lab.create_point(project, name="Точка 10", room="Кухня"),
        lab.create_point(project, name="Точка 1"),
    )
    measurement = lab.create_draft(project)
    file = lab.upload(measurement, samples.RUSSIAN, "замеры.csv")
    assert "does not say how its spectra" in page_text(
        browser_of(lab.engineer).get(page_of(measurement))
    )
    browser_of(lab.engineer).post(f"/meter-files/{file.pk}/answer/", {"weighting": "Z"})

    assert "Choose where this reading goes" in page_text(confirm(lab, measurement))
    assert not rows(measurement)
    confirm(lab, measurement, f"{point.pk}-day/source", f"{point.pk}-day/background")
    source, background = rows(measurement)
    assert (source.point, source.start, source.duration) == (point, NOON, 300)
    assert (source.levels, background.role) == ({"LAeq": 35.4, "LAmax": 44.7}, "background")

    sha256 = hashlib.sha256(samples.RUSSIAN.encode()).hexdigest()
    linked = api_of(lab.engineer).get(f"/api/v1/readings/{source.pk}/").json()["files"]
    assert linked == [{"id": file.pk, "name": "замеры.csv", "sha256": sha256}]
    assert (
        browser_of(lab.engineer).get(f"/meter-files/{file.pk}/").getvalue().decode()
        == samples.RUSSIAN
    )
    assert "замеры.csv" in page_text(
        browser_of(lab.engineer).get(f"/measurements/{measurement.pk}/history/")
    )


def test_a_second_copy_warns_and_is_skipped_by_default(lab):
    measurement = lab.create_draft()
    lab.upload(measurement, "LAeq\n40", "first.csv")
    confirm(lab, measurement)
    lab.upload(measurement, "LAeq\n40", "second.csv")
    response = browser_of(lab.engineer).get(page_of(measurement))
    assert "The same file, “first.csv”, is already in" in page_text(response)
    assert [field.initial for field in response.context["form"]] == [SKIP]


@pytest.mark.both_databases
def test_an_import_is_all_or_nothing_and_overwrites_nothing(lab):
    measurement = field_test(lab)
    before = [(each.pk, each.thirds) for each in rows(measurement)]
    lab.upload(measurement, samples.larson_davis_831(50))
    lab.upload(measurement, "T30\n400;500;630\n" + "1;1;1\n" * MOST_DECAYS)
    assert "is full" in page_text(confirm(lab, measurement))
    assert [(each.pk, each.thirds) for each in rows(measurement)] == before
    assert len(meter_files.pending_files(measurement)) == 2


def test_nothing_is_imported_that_the_page_did_not_show(lab):
    measurement = lab.create_draft(setup={"character": "steady"})
    file = lab.upload(measurement, "250;500;1000\n40;40;40")
    meter_files.answer(lab.engineer, file, {"weighting": "Z"})
    (offer,) = plan_of(measurement).offers
    meter_files.answer(lab.manager, file, {"weighting": "A"})
    with pytest.raises(ValidationError, match="have changed"):
        import_readings(lab.engineer, measurement, {offer.candidate.key: offer.options[0].key})


def test_a_submitted_measurement_takes_no_files(lab):
    with pytest.raises(ValidationError, match="submitted"):
        lab.upload(lab.submit().measurement, "LAeq\n40")


def test_joined_files_and_their_findings(lab):
    measurement = lab.create_draft(setup={"character": "fluctuating", "periods": ["day", "night"]})
    files = [lab.upload(measurement, each) for each in (samples.NTI_LOG, samples.NTI_SPECTRUM_LOG)]
    confirm(lab, measurement)
    (reading,) = rows(measurement)
    # 10 lg((10⁴ + 10⁵ + 10⁴)/3) = 46.0
    assert (reading.levels, reading.octaves["500"]) == ({"LAeq": 46, "LAmax": 45}, 36)
    assert (reading.period, reading.overload, list(reading.files.all())) == ("night", True, files)
    assert {"serial_mismatch", "fast_maximum"} <= codes_of(measurement)

    lab.change(measurement, instruments=[lab.create_instrument("meter", serial="a2a 00001 e0")])
    save_reading(lab.engineer, reading, {"levels": {"LAeq": 46, "LAmax": 52}})
    assert not {"serial_mismatch", "fast_maximum"} & codes_of(measurement)


def test_an_a_weighted_spectrum_is_converted_and_summed_into_octaves(lab):
    measurement = lab.create_draft(setup={"character": "steady"})
    lab.upload(measurement, "LAeq 100 Hz;LAeq 125 Hz;LAeq 160 Hz\n20,9;23,9;26,6")
    confirm(lab, measurement)
    (reading,) = rows(measurement)
    assert (reading.thirds, reading.octaves) == ({"100": 40, "125": 40, "160": 40}, {"125": 44.8})
    assert "spectrum_converted" in codes_of(measurement)


def test_a_mapping_is_remembered_for_the_same_headings(lab):
    measurement, browser = lab.create_draft(), browser_of(lab.engineer)
    pasted = {"upload": "", "pasted": "Шум\tВетер\n40,5\t3"}
    assert "Map the columns" in page_text(browser.post(page_of(measurement), pasted, follow=True))
    address = f"/meter-files/{MeterFile.objects.get().pk}/columns/"
    twice = {"save": "", "column_0": "LAeq", "column_1": "LAeq"}
    assert "Column A already means this" in page_text(browser.post(address, twice))
    browser.post(address, {"save": "", "column_0": "LAeq", "remember": "on"})
    other = lab.create_draft()
    lab.upload(other, "Шум;Ветер\n41;2")
    levels = [plan_of(each).offers[0].values["levels"] for each in (measurement, other)]
    assert levels == [{"LAeq": 40.5}, {"LAeq": 41}]


def mark(lab, file, button, start, end, reason=""):
    times = {"start": f"2025-03-10T{start}", "end": f"2025-03-10T{end}"}
    data = {button: "", "reason": reason, **times}
    return browser_of(lab.engineer).post(f"/meter-files/{file.pk}/history/", data, follow=True)


def test_a_history_is_split_at_23_00_and_loses_its_disturbance(lab):
    measurement = lab.create_draft(setup={"character": "steady", "periods": ["day", "night"]})
    levels = [40] * 30 + [90] * 5 + [40] * 25 + [30] * 60
    file = lab.upload(measurement, samples.log(CLOCK.replace(hour=22, minute=59), levels))
    assert "Say what the disturbance was" in page_text(
        mark(lab, file, "leave_out", "22:59:30", "22:59:35")
    )
    mark(lab, file, "leave_out", "22:59:30", "22:59:35", "<b>Дверь</b>")
    confirm(lab, measurement)
    found = [(each.period, each.duration, each.levels["LAeq"]) for each in rows(measurement)]
    assert found == [("day", 55, 40), ("night", 60, 30)]
    text = page_text(browser_of(lab.engineer).get(measurement.get_absolute_url()))
    assert "22:59:30–22:59:35 (<b>Дверь</b>)" in text


def test_a_row_across_23_00_does_not_take_the_night_into_the_day(lab):
    measurement = lab.create_draft(setup={"character": "steady", "periods": ["day", "night"]})
    start = CLOCK.replace(hour=22, minute=57, second=45)
    lab.upload(measurement, samples.log(start, [40] * 3 + [30] * 27, 60))
    confirm(lab, measurement)
    found = [(each.period, each.duration, each.levels["LAeq"]) for each in rows(measurement)]
    assert found == [("day", 180, 40), ("night", 1620, 30)]


def test_picked_intervals_become_readings_and_the_snapshot_names_the_file(lab):
    measurement = lab.create_draft(started_at=NOON + timedelta(days=3))
    table = samples.log(CLOCK, [f"{level};50" for level in [40] * 10 + [41] * 10 + [42] * 20], 30)
    file = lab.upload(measurement, table.replace("LAэкв", "LAэкв;LASmax"))
    for start, end in (("12:00", "12:05"), ("12:05", "12:10"), ("12:10", "12:15")):
        mark(lab, file, "take", start, end)
    assert "overlaps" in page_text(mark(lab, file, "take", "12:14", "12:16"))
    assert "no rows" in page_text(mark(lab, file, "take", "13:00", "13:05"))
    assert mark(lab, file, "zoom", "12:04", "12:06").context["chart"].times[0] == "12:04:00"
    confirm(lab, measurement)
    assert [each.levels["LAeq"] for each in rows(measurement)] == [40, 41, 42]
    measurement.refresh_from_db()
    facts = Printout.of(lab.submit(measurement)).facts
    assert (facts.started_at, [each.sha256 for each in facts.meter_files]) == (CLOCK, [file.sha256])


def test_other_methods_take_spectra_too(lab):
    table = "Band;125;250;500;1000;2000\nLZeq;60;61;62;63;64"
    for measurement in (draft(lab, "impact_rating", bands="octave"), unit_test(lab, {})):
        lab.upload(measurement, table)
        confirm(lab, measurement)
        assert rows(measurement)[0].octaves["2000"] == 64


@pytest.mark.both_databases
def test_a_long_file_waits_for_the_worker_and_survives_its_death(lab, monkeypatch):
    monkeypatch.setattr(meter_files, "LONGEST_READ_AT_ONCE", 10)
    measurement, browser = lab.create_draft(), browser_of(lab.engineer)
    file = lab.upload(measurement, samples.log(CLOCK, [40] * 100_000))
    assert "waiting for its turn" in page_text(browser.get(page_of(measurement)))
    MeterFile.objects.update(due_at=timezone.now() + timedelta(minutes=9), attempts=1)
    file_reads.run_all_due()
    assert "HX-Redirect" not in browser.get(f"/meter-files/{file.pk}/progress/")

    file_reading.release_leases()
    file_reads.run_all_due()
    file.refresh_from_db()
    assert (file.is_ready, 0 < file.percent_read < 100) == (True, True)
    assert browser.get(f"/meter-files/{file.pk}/progress/")["HX-Redirect"] == page_of(measurement)


def test_removing_a_file_keeps_its_original(lab, django_capture_on_commit_callbacks):
    measurement = lab.create_draft()
    upload = {"upload": "", "chosen": [SimpleUploadedFile("<a>.html", b"LAeq\n40")]}
    browser = browser_of(lab.engineer)
    assert "<a>.html" in page_text(browser.post(page_of(measurement), upload, follow=True))
    file = MeterFile.objects.get()
    with django_capture_on_commit_callbacks(execute=True):
        browser.post(f"/meter-files/{file.pk}/remove/")
    assert (meter_files.pending_files(measurement), default_storage.exists(file.arrays.name)) == (
        [],
        False,
    )
    assert browser.get(f"/meter-files/{file.pk}/")["Content-Type"] == "application/octet-stream"


def cells_of(response):
    book = CalamineWorkbook.from_filelike(io.BytesIO(response.content))
    return [cell for row in book.get_sheet_by_index(0).to_python() for cell in row]


def test_each_methods_results_export_as_numbers(lab):
    power = unit_test(
        lab,
        {"mode_1_power": dict.fromkeys(["125", "250", "500", "1000", "2000", "4000", "8000"], 61)},
    )
    for measurement, expected in (
        (lab.create_measurement(), 35),
        (field_test(lab), 60),
        (power, 61),
        (prediction(lab), "Direct path"),
        (simplified(lab), "ΔLw = 0\xa0dB"),
    ):
        cells = cells_of(browser_of(lab.engineer).get(f"/measurements/{measurement.pk}/xlsx/"))
        assert expected in cells


def test_the_register_keeps_text_as_text_and_shows_a_client_only_their_own(lab):
    formula = '=HYPERLINK("x")'
    own = lab.issue(lab.create_measurement(lab.create_project(address=formula)))
    lab.issue(lab.create_measurement(lab.create_project(client=lab.create_client("+Другой"))))
    cells = cells_of(browser_of(lab.client_user).get("/protocols/xlsx/"))
    assert {formula, own.number, own.issue_date, own.sha256} <= set(cells)
    assert "+Другой" not in cells
    found = cells_of(browser_of(lab.manager).get("/protocols/xlsx/", {"q": "другой"}))
    assert ("+Другой" in found, formula in found) == (True, False)


@pytest.mark.parametrize(
    ("levels", "expected"),
    [
        ([41, 42, 43, 30, 51, 52, 53, 31], "1 1 1 1b 2 2 2 2b"),
        ([30, 41, 42, 43, 31, 51, 52, 53], "1b 1 1 1 2b 2 2 2"),
        ([41, 42, 43, 51, 52, 53], "1 1 1 2 2 2"),
    ],
)
def test_readings_taken_point_by_point_are_assigned_in_order_on_request(lab, levels, expected):
    project = lab.create_project()
    numbers = {f"{lab.create_point(project, room=n).pk}-day": n for n in "12"}
    measurement, browser = lab.create_draft(project), browser_of(lab.engineer)
    lines = (f"10.03.2025;12:{5 * index:02};{level}" for index, level in enumerate(levels))
    lab.upload(measurement, "\n".join(["Дата;Время;LAeq", *lines]))
    assert not any(field.initial for field in browser.get(page_of(measurement)).context["form"])
    form = browser.get(f"{page_of(measurement)}?in-order").context["form"]
    places = (field.initial.split("/") for field in form)
    assert (
        " ".join(numbers[sheet] + "b" * (role == "background") for sheet, role in places)
        == expected
    )


def test_one_answer_serves_every_file_that_was_asked_the_same(lab):
    measurement = lab.create_draft()
    first, second, _third = (lab.upload(measurement, samples.RUSSIAN + "\n" * n) for n in range(3))
    for file, ticked, ready in ((first, {}, 1), (second, {"for_all": "on"}, 3)):
        browser_of(lab.engineer).post(
            f"/meter-files/{file.pk}/answer/", {"weighting": "Z", **ticked}
        )
        assert sum(each.is_ready for each in measurement.meter_files.all()) == ready
