import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from pypdf import PdfReader

from calculations.bands import LOW_BANDS, RATED_BANDS
from calculations.impact.curves import REFERENCE_COVERING, REFERENCE_FLOORS
from labsite.entry.services.readings import save_reading
from labsite.measurements.models import CatalogueEntry
from labsite.methods.evaluation import evaluate
from protocols.printing.printout import Printout
from tests.factories import api_of, browser_of, codes_of
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.reading import bytes_of, page_text, pdf_text

THIRDS = (*LOW_BANDS["third"], *RATED_BANDS["third"])
MARKUP = "<i>Плита_{x}</i>"


def draft(lab, method, **setup):
    instruments = [lab.meter, lab.calibrator, lab.create_instrument("tapping_machine")]
    return lab.create_draft(
        method=method, instruments=instruments, setup={"construction": MARKUP, **setup}
    )


def field_test(lab, readings=4, **setup):
    """A flat 60 dB in a room where Ln is that level, with the background too close at 100 Hz."""
    measurement = draft(lab, "impact_measurement", **{"volume": 62.5, **setup})
    for index in range(readings):
        extras = {"tapping": index % 4 + 1, "microphone": index + 1}
        lab.add_reading(measurement, thirds=dict.fromkeys(THIRDS, 60), extras=extras)
    lab.add_reading(measurement, role="background", thirds=dict.fromkeys(THIRDS, 20) | {"100": 55})
    lab.add_reading(measurement, role="reverberation", thirds=dict.fromkeys(THIRDS, 1))
    return measurement


def from_spectra(lab, method, setup, **spectra):
    measurement = draft(lab, method, **setup)
    for role, levels in spectra.items():
        lab.add_reading(measurement, role=role, thirds=levels)
    return measurement


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({}, set()),
        ({"extras": {"tapping": 2}}, {"too_few_tapping_positions"}),
        ({"extras": {}}, {"fact_missing.tapping"}),
        ({"overload": True}, {"overload"}),
        ({"thirds": {"100": 60}}, {"band_missing"}),
    ],
)
def test_what_a_reading_must_give(lab, change, codes):
    measurement = field_test(lab)
    save_reading(lab.engineer, measurement.readings.get(role="source", position=1), change)
    assert codes_of(measurement) - {"limited_by_background"} == codes


def test_what_the_details_must_give(lab):
    measurement = lab.create_draft(method="impact_measurement", setup={"maximum": 60})
    causes = ("volume", "construction", "requirement_source", "tapping_machine")
    assert codes_of(measurement) == {
        "band_missing.all",
        *(f"fact_missing.{each}" for each in causes),
    }
    text = page_text(browser_of(lab.engineer).get(f"/measurements/{measurement.pk}/review/"))
    assert "Fill in the grid “Reverberation time, s”" in text


def test_a_missing_band_is_named(lab):
    levels = {band: 60 for band in THIRDS if band != "630"}
    with pytest.raises(ValidationError, match="row 1 lacks 630"):
        lab.submit(from_spectra(lab, "impact_rating", {}, levels=levels))


@pytest.mark.parametrize(
    ("setup", "field"),
    [
        ({"volume": 0}, "setup.volume"),
        ({"setting": "laboratory", "bands": "octave"}, "setup.bands"),
    ],
)
def test_the_api_names_a_bad_setting(lab, setup, field):
    route = f"/api/v1/measurements/{draft(lab, 'impact_measurement').pk}/"
    assert list(api_of(lab.engineer).patch(route, {"setup": setup}).json()) == [field]


def test_the_field_protocol(lab, caplog):
    setup = {"low_bands": True, "maximum": 67, "rule": "guarded", "requirement_source": "Задание"}
    protocol = lab.issue(field_test(lab, readings=16, **setup))
    text = pdf_text(bytes_of(protocol)).replace(" ", "")
    for expected in (
        *("L′n,w (CI) = 66 (−9) дБ", "L′nT,w (CI) = 63 (−9) дБ", "65,6 дБ ± 2,0 дБ (k = 2)"),
        *("CI,50–2500 = −9 дБ", "100 ≤ 58,7", "по третьоктавным полосам", "вычитается 1,3 дБ"),
        *(
            "Требование не выполнено",
            "1,65 u = 65,6 + 1,65 × 1 = 67,3 дБ > 67 дБ (Задание)",
            "с защитной полосой",
        ),
        *("Число позиций ударной машины: 4; число замеров: 16", MARKUP, "Конец протокола"),
        "ГОСТ Р 56770-2015",
    ):
        assert expected.replace(" ", "") in text
    pages = PdfReader(protocol.pdf.path).pages
    assert not any(page.images for page in pages)  # the charts are vector graphics
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_readings_keep_their_numbers_and_show_their_positions(lab):
    measurement = field_test(lab, readings=6)
    rows = measurement.readings.filter(role="source")
    save_reading(lab.engineer, rows.get(position=2), {"excluded": True})
    save_reading(lab.engineer, rows.get(position=6), {"extras": {"tapping": 2}})
    text = page_text(Printout.of(lab.submit(measurement)).html())
    assert "№ 1 (1/1) № 3 (3/3) № 4 (4/4) № 5 (1/5) № 6 (2/—)" in text


@pytest.mark.parametrize(("floor", "is_light"), [("heavy", False), ("light2", True)])
def test_a_covering_cites_its_section_and_is_drawn(lab, floor, is_light):
    setup = {"floor": floor, "given": "reduction"}
    measurement = from_spectra(lab, "floor_covering", setup, reduction=REFERENCE_COVERING)
    assert evaluate(measurement).report().panels()[0].chart
    text = page_text(Printout.of(lab.submit(measurement)).html())
    with translation.override("ru"):
        section = translation.gettext(
            "The covering is rated by section 6 of the standard, for light floors."
        )
    assert ("ГОСТ Р 56770-2015" in text, section in text) == (True, is_light)


OTHERS_DATA = {"measured_here": False, "data_source": "Паспорт"}


@pytest.mark.parametrize(
    ("method", "setup", "spectra", "expected"),
    [
        ("impact_rating", {"quantity": "Ln", **OTHERS_DATA}, {"levels": REFERENCE_FLOORS["heavy"]},
         ["Ln,w (CI) = 78 (−11) дБ", "77,6 дБ ± 3,0 дБ", "не измеряла эти уровни"]),
        ("floor_covering", {"given": "reduction"}, {"reduction": REFERENCE_COVERING},
         ["ΔLw (CI,Δ) = 19 (", "только к тяжёлым перекрытиям"]),
        ("floor_covering", {"floor": "light3"},
         {"bare": dict.fromkeys(THIRDS, 70), "covered": dict.fromkeys(THIRDS, 63)},
         ["ΔLt3,w (CI,Δ,t3) = 7 (0) дБ", "ΔLlin = 7 дБ"]),
        ("bare_floor", {"delta_Lw": 20}, {"levels": REFERENCE_FLOORS["heavy"]},
         ["Ln,eq,0,w = 78 дБ", "Ln,w = 58 дБ"]),
    ],
)  # fmt: skip
def test_protocols_from_spectra(lab, caplog, method, setup, spectra, expected):
    protocol = lab.approve(lab.submit(from_spectra(lab, method, setup, **spectra)))
    text = page_text(browser_of(lab.manager).get(protocol.get_absolute_url()))
    for each in (*expected, MARKUP):
        assert each in text
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_anothers_levels_need_their_source_instead_of_instruments(lab):
    measurement = lab.create_draft(
        method="bare_floor", instruments=[], setup={"construction": "Плита", "measured_here": False}
    )
    lab.add_reading(measurement, role="levels", thirds=REFERENCE_FLOORS["heavy"])
    assert codes_of(measurement) == {"fact_missing.data_source"}


def test_figures_that_the_catalogue_refuses_do_not_hold_up_the_protocol(lab):
    bands = RATED_BANDS["third"]
    freak = {"bare": dict.fromkeys(bands, 110), "covered": dict.fromkeys(bands, 20)}
    protocol = lab.issue(from_spectra(lab, "floor_covering", {"measured_here": True}, **freak))
    assert protocol.has_pdf
    assert not CatalogueEntry.objects.filter(protocol_number=protocol.number).exists()


@pytest.mark.parametrize(("background", "sign"), [(20, "="), (60, "≤")])
def test_a_rating_that_the_background_decides_is_an_upper_bound(lab, background, sign):
    measurement = field_test(lab)
    noise = {"thirds": dict.fromkeys(THIRDS, background) | {"100": 55}}
    save_reading(lab.engineer, measurement.readings.get(role="background"), noise)
    text = page_text(browser_of(lab.engineer).get(measurement.get_absolute_url()))
    assert f"L′n,w (CI) {sign} " in text


@pytest.mark.parametrize(
    ("maximum", "comparison"),
    [(70, "L′n,w ≤ 65 dB ≤ 70 dB"), (60, "L′n,w ≤ 65 dB; the highest allowed is 60 dB")],
)
def test_an_upper_bound_is_one_throughout(lab, maximum, comparison):
    """A flat 60 dB rates 65.6; less 1.3 dB, 64.3."""
    measurement = field_test(lab, maximum=maximum)
    noise = {"thirds": dict.fromkeys(THIRDS, 58)}
    save_reading(lab.engineer, measurement.readings.get(role="background"), noise)
    with translation.override("en"):
        panels = evaluate(measurement).report().exported_panels()
        lines = [page_text(line) for panel in panels for line in panel.statements]
    assert comparison in lines
    assert "L′n,w ≤ 64.3 dB ± 2.0 dB (k = 2)" in lines
    assert [line for line in lines if ",w =" in line or "(CI) =" in line] == []


def test_a_time_in_milliseconds_is_refused(lab):
    times = field_test(lab).readings.get(role="reverberation")
    with pytest.raises(ValidationError, match=r"0[.,]5\."):
        save_reading(lab.engineer, times, {"thirds": dict.fromkeys(THIRDS, 500)})


def test_a_finished_spectrum_may_not_be_overloaded_either(lab):
    measurement = draft(lab, "impact_rating")
    lab.add_reading(measurement, role="levels", thirds=dict.fromkeys(THIRDS, 60), overload=True)
    assert codes_of(measurement) == {"overload"}


@pytest.mark.parametrize(("mass", "codes"), [(330, set()), (3300, {"rating_against_mass"})])
def test_a_bare_floors_mass_must_suit_its_rating(lab, mass, codes):
    floor = from_spectra(lab, "bare_floor", {"mass": mass}, levels=REFERENCE_FLOORS["heavy"])
    assert codes_of(floor) == codes
