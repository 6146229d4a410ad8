import pytest
from django.core.exceptions import ValidationError
from django.utils.translation import override

from calculations.bands import RATED_BANDS
from calculations.findings import NO_STANDARD
from calculations.impact.curves import REFERENCE_COVERING, REFERENCE_FLOORS
from calculations.impact.rating import rate
from calculations.prediction.plates import Plate
from labsite.measurements.models import CatalogueEntry, Measurement
from labsite.methods.comparison import differing_inputs
from labsite.methods.evaluation import evaluate
from labsite.methods.registry import all_methods
from labsite.methods.wording.remarks import remarks_on
from labsite.references.services.catalogue import save_entry
from protocols.printing.printout import Printout
from tests.calculations.test_prediction import ANNEX_E, flat, used
from tests.factories import api_of, browser_of, codes_of
from tests.methods.test_impact import MARKUP, field_test, from_spectra
from tests.protocols.layout import assert_every_figure_opens, assert_prints_cleanly
from tests.reading import page_text

INNER, _, OUTER, _ = ANNEX_E["flanking"]
WALL = {"reference": MARKUP, "description": MARKUP, "substance": "other", "internal_loss": 0.01}
DRAWING = {
    **{"length": 5, "width": 4, "height": 2.5},
    "floor": {"thickness": 140},
    "covering": {"data": "screed", "mass": 80, "stiffness": [8]},
    "wall_1": {**WALL, "mass": 96, "critical_frequency": 390},
    "wall_2": {**WALL, "mass": 190, "critical_frequency": 298, "junction": "rigid_t"},
}


def prediction(lab, project=None, spectra=None, **setup):
    """Annex E's building, from no more than its drawing and the walls' R."""
    draft = lab.create_draft(project, "impact_prediction", setup=DRAWING | setup)
    field = f"{draft.setup['bands']}s"
    for role, levels in (spectra or {"wall_1_R": INNER["R"], "wall_2_R": OUTER["R"]}).items():
        lab.add_reading(draft, role=role, **{field: levels})
    return draft


def simplified(lab, project=None, **setup):
    usual = {"floor": {"mass": 322}, "flanking_masses": [190, 190, 96, 96], "volume": 50}
    return lab.create_draft(project, "impact_prediction_simplified", setup=usual | setup)


def new_entry(lab, **values):
    return save_entry(
        lab.engineer, CatalogueEntry(), {"name": MARKUP, "source": "Альбом", **values}
    )


def test_table_b2_ships_with_its_ratings(lab):
    ratings = {
        entry.mass: (rating.rating, rating.CI)
        for entry in CatalogueEntry.objects.all()
        for rating in [rate(entry.spectrum("levels", "octave"), "octave")]
    }
    assert ratings == {268: (79, -10), 509: (69, -11), 260: (77, -9), 390: (71, -9)}


def test_a_drawing_and_the_walls_insulation_give_a_result(lab):
    evaluation = evaluate(prediction(lab, floor={"thickness": 140, "critical_frequency": 134}))
    floor = evaluation.document.floor
    edges = Plate(floor.material, floor.mass, floor.area).edge_absorptions()
    assert (floor.mass, edges) == (322, pytest.approx([0.388, 0.274] * 2, abs=0.002))
    # Annex E prints a = 7.1 and 8.1 m for the walls at 500 Hz, and gives no loss factors for them.
    lengths = [used(evaluation.result, wall, "absorption_length").levels["500"] for wall in "01"]
    assert lengths == pytest.approx([7.1, 8.1], rel=0.15)
    assert abs(evaluation.result.normalized.rating - 43) <= 2
    assert evaluation.can_be_submitted


def test_the_report_says_where_each_input_came_from(lab, caplog):
    slab = CatalogueEntry.objects.get(mass=509)
    protocol = lab.approve(
        lab.submit(
            prediction(
                lab,
                floor={
                    "data": "catalogue",
                    "catalogue": slab.pk,
                    "situ": "default",
                    "thickness": 230,
                },
            )
        )
    )
    save_entry(lab.engineer, slab, {"name": "Изменено"})
    text = page_text(Printout.of(protocol).html())
    for expected in (
        "не является протоколом измерений",
        "Ln, дБ — из каталога (Бетон 180 мм",
        f"R, дБ — измерено ({MARKUP})",
        "ΔL, дБ — расчётная оценка",
        "a, м: 20 — по умолчанию",
        "плавающая стяжка, 80 кг/м²",
        "Стандартное отклонение индекса — 2 дБ",
        "Поверхностная плотность, кг/м²: 509 — из каталога (Бетон 180 мм",
        "Поверхностная плотность, кг/м²: 96 — задано",
        "l = 5 м",
    ):
        assert expected in text
    assert "Изменено" not in text
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_a_mass_by_thickness_a_typed_kij_and_a_floating_floor_state_their_origins(lab):
    draft = prediction(
        lab,
        covering=DRAWING["covering"] | {"stiffness": [20, 20], "reference": "Паспорт"},
        wall_1=DRAWING["wall_1"] | {"K": 12, "K_reference": "Отчёт 7"},
    )
    text = page_text(Printout.of(lab.submit(draft)).html())
    for expected in (
        "бетон, 2300 кг/м³, толщина 140 мм, 20 м²",
        "Поверхностная плотность, кг/м²: 322 — расчётная оценка",
        "Kij, дБ: 12 — задано (Отчёт 7)",
        "Поверхностная плотность, кг/м²: 80 — задано (Паспорт)",
        ": 10 — задано (Паспорт)",
    ):
        assert expected in text


@pytest.mark.parametrize(("mass", "origin"), [(509, "из каталога"), (None, "задано")])
def test_the_simplified_report_names_a_catalogue_floor_without_a_rating(lab, mass, origin):
    entry = new_entry(lab, kind="floor", mass=mass, levels=[70] * 5)
    draft = simplified(lab, floor={"data": "catalogue", "catalogue": entry.pk, "mass": 509})
    text = page_text(Printout.of(lab.submit(draft)).html())
    assert f"Поверхностная плотность, кг/м²: 509 — {origin} ({MARKUP}" in text
    assert "69 — расчётная оценка" in text  # 164 − 35 lg 509
    assert ": 143 — задано" in text  # the walls' mean


@pytest.mark.parametrize(
    ("substance", "mass", "frequency", "loss"),
    [("concrete", 460, 91.7, 0.006), ("lightweight_concrete", 260, 188.9, 0.015)],
)
def test_the_materials_of_table_b1(lab, substance, mass, frequency, loss):
    """200 mm thick: fc is 340²/(1.8 × 0.2 cL), with cL 3500 and 1700 m/s."""
    draft = prediction(lab, floor={"thickness": 200, "substance": substance})
    floor = evaluate(draft).document.floor
    assert floor.mass == mass
    assert (floor.material.critical_frequency, floor.material.internal_loss) == (frequency, loss)


def test_rooms_side_by_side_in_thirds_with_a_lining_and_a_tested_path(lab, caplog):
    lining = new_entry(lab, kind="lining", bands="third", first_band="100", levels=[5] * 16)
    tested = {"used": True, "reference": "Отчёт", "damped": False, "junction_length": 4}
    draft = prediction(
        lab,
        spectra={"wall_2_R": flat(45, "third"), "tested_path_Ln_f": flat(30, "third")}
        | {f"tested_path_{side}_correction": flat(-1, "third") for side in ("source", "receiving")},
        **{"arrangement": "horizontal", "bands": "third", "receiving_length": 3},
        far_floor={"data": "catalogue", "catalogue": lining.pk},
        tested_path=tested | {"laboratory_area": 20, "laboratory_junction_length": 4},
    )
    evaluation = evaluate(draft)
    far_floor, wall, tested_path = evaluation.result.flanking
    assert (evaluation.result.direct, evaluation.document.volume) == (None, 30)
    assert (far_floor.name, wall.name, tested_path.levels["500"]) == ("far_floor", "wall_2", 28)
    assert far_floor.working["500"].numbers["ΔR_{j}"] == 5
    assert used(evaluation.result, "0", "K").value == 2.8  # through a T: M = −0.229
    assert "Floor in the test, m²: 20" in page_text(
        browser_of(lab.engineer).get(draft.get_absolute_url())
    )
    protocol = lab.approve(lab.submit(draft))
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)


def test_a_ceiling_from_the_catalogue_in_thirds_serves_octaves(lab):
    ceiling = new_entry(
        lab, kind="ceiling", bands="third", first_band="100", levels=[10, 20, 20] * 6
    )
    draft = prediction(lab, ceiling={"data": "catalogue", "catalogue": ceiling.pk})
    assert evaluate(draft).document.ceiling_reduction["125"] == 14


@pytest.mark.parametrize(
    ("setup", "cause"),
    [
        ({"height": None}, "size"),
        ({"floor": {}}, "mass"),
        ({"floor": {"mass": 322}}, "critical_frequency"),
        (
            {"floor": {"mass": 322, "critical_frequency": 134, "substance": "other"}},
            "internal_loss",
        ),
        ({"floor": {"data": "catalogue", "catalogue": 999_999}}, "catalogue"),
        ({"covering": {"data": "dry"}}, "floating"),
        ({"wall_1": DRAWING["wall_1"] | {"reference": ""}}, "reference"),
        ({"arrangement": "horizontal", "wall_2": {"data": "none"}}, "separating_wall"),
    ],
)
def test_a_missing_answer_is_named(lab, setup, cause):
    draft = lab.change(prediction(lab), setup=DRAWING | setup)
    assert codes_of(draft) - {"readings_left_out.not_chosen", "wall_left_out"} == {
        f"fact_missing.{cause}"
    }
    assert browser_of(lab.engineer).get(draft.get_absolute_url()).status_code == 200


def test_octaves_from_the_catalogue_are_not_passed_off_as_thirds(lab):
    floor = {"data": "catalogue", "catalogue": CatalogueEntry.objects.first().pk, "thickness": 120}
    spectra = dict.fromkeys(["wall_1_R", "wall_2_R"], flat(45, "third"))
    assert codes_of(prediction(lab, None, spectra, bands="third", floor=floor)) == {
        "fact_missing.catalogue_bands"
    }


def test_what_the_laboratory_measured_and_issued_can_be_picked(lab, caplog):
    reduction = from_spectra(
        lab, "floor_covering", {"given": "reduction"}, reduction=REFERENCE_COVERING
    )
    lab.submit(from_spectra(lab, "bare_floor", {}, levels=REFERENCE_FLOORS["heavy"]))
    others = {"measured_here": False, "data_source": "Паспорт"}
    lab.issue(from_spectra(lab, "bare_floor", others, levels=REFERENCE_FLOORS["heavy"]))
    assert not CatalogueEntry.objects.exclude(protocol_number="").exists()

    number = lab.issue(reduction).number
    lab.issue(from_spectra(lab, "bare_floor", {"mass": 300}, levels=REFERENCE_FLOORS["heavy"]))
    covering, floor = CatalogueEntry.objects.exclude(protocol_number="")
    picks = {
        entry.kind: {"data": "catalogue", "catalogue": entry.pk} for entry in (covering, floor)
    }
    protocol = lab.submit(simplified(lab, **picks))
    assert protocol.facts.result["rating"] == 78 - 19 + 2
    assert f"19 — измерено ({MARKUP}; № {number})" in page_text(Printout.of(protocol).html())
    assert_prints_cleanly(protocol, caplog)
    assert_every_figure_opens(protocol)
    with pytest.raises(ValidationError, match="a protocol's"):
        save_entry(lab.engineer, covering, {"rating": 30})


@pytest.mark.parametrize(
    ("typed", "field"),
    [
        ({"insulation": "36,4\t32,7\t29,4\t36,8\t45\r\n"}, None),
        ({"insulation": "36,4; 32,7"}, "insulation"),
        ({"insulation": "36,4\t\t29,4\t36,8\t45\t46"}, "insulation"),
        ({"insulation": "1 2 3 4 5", "first_band": "100"}, "first_band"),
        ({"insulation": "1 2 3 4 5", "source": ""}, "source"),
        ({}, "insulation"),
    ],
)
def test_adding_a_wall_to_the_catalogue(lab, typed, field):
    form = {
        "kind": "wall",
        "name": "Стена",
        "source": "Альбом",
        "bands": "octave",
        "first_band": "125",
    }
    response = browser_of(lab.engineer).post("/catalogue/new/", form | typed, follow=True)
    if field:
        assert list(response.context["form"].errors) == [field]
    else:
        assert "250 32.7" in page_text(response)


def test_a_variant_is_copied_changed_and_set_beside_the_first(lab):
    first, browser = lab.submit(prediction(lab)).measurement, browser_of(lab.engineer)
    browser.post(f"/measurements/{first.pk}/copy/")
    variant = Measurement.objects.get(label="variant 2")
    assert evaluate(variant).result == evaluate(first).result

    patch = {"setup": {"covering": {"mass": 160}}}
    api_of(lab.engineer).patch(f"/api/v1/measurements/{variant.pk}/", patch)
    text = page_text(browser.get(f"/measurements/{first.pk}/compare/"))
    assert "Floor covering: Mass, kg/m² 80 → 160" in text
    assert "−4.5" in text  # twice the mass: 30 lg √2
    assert text.count("Direct path") >= 2
    log = page_text(browser.get(f"/measurements/{variant.pk}/history/"))
    assert "Floor covering: Mass, kg/m² 80 → 160" in log


def test_answers_that_the_form_hides_are_not_among_the_differences(lab):
    first = prediction(lab)
    second = prediction(
        lab,
        receiving_length=3,
        covering={"data": "none", "mass": 160},
        wall_3={"mass": 500, "substance": "other", "wave_speed": 2000},
        tested_path={"junction_length": 4},
    )
    with override("en"):
        found = differing_inputs(evaluate(first).work, evaluate(second).work)
    assert {row[1:] for row in found} == {("floating screed", "none"), ("80", "—"), ("8", "—")}


@pytest.mark.parametrize(
    ("delta", "verdict"),
    [(14, "is within the model's usual 2 dB"), (16, "within the 4 dB"), (17, "is beyond the 4 dB")],
)
def test_a_prediction_against_the_measurement(lab, delta, verdict):
    """The field test rates 66 dB, and this floor 76 − ΔLw + 2."""
    measured = field_test(lab)
    draft = simplified(lab, measured.project, covering={"data": "estimated", "rating": delta})
    assert verdict in page_text(browser_of(lab.engineer).get(f"/measurements/{draft.pk}/compare/"))


def test_thirds_that_were_measured_share_a_chart_with_predicted_octaves(lab):
    draft = prediction(lab, field_test(lab).project)
    response = browser_of(lab.engineer).get(f"/measurements/{draft.pk}/compare/")
    assert response.content.count(b"<polyline") == 2
    assert page_text(response).count("64.8") == len(RATED_BANDS["octave"]) - 1  # 100 Hz is lower


@pytest.mark.parametrize(
    ("change", "codes"),
    [
        ({"wall_1": {"data": "opposite"}}, {"fact_missing.opposite"}),
        ({"wall_1": {"data": "none"}}, {"wall_left_out"}),
        (
            {name: {"data": "none"} for name in ("wall_1", "wall_2")},
            {"wall_left_out", "no_flanking"},
        ),
        ({"floor": {"thickness": 140, "situ": "typed"}}, {"band_missing.all"}),
        (
            {"covering": {"data": "screed", "mass": 300, "stiffness": [3]}},
            {"floating_floor_range.resonance"},
        ),
    ],
)
def test_nothing_drops_out_of_the_model_unsaid(lab, change, codes):
    draft = lab.change(prediction(lab), setup=DRAWING | change)
    assert codes <= codes_of(draft) - codes_of(prediction(lab))


def test_the_catalogues_mass_replaces_one_typed_earlier(lab):
    floor = {"data": "catalogue", "catalogue": CatalogueEntry.objects.get(mass=509).pk, "mass": 322}
    assert evaluate(simplified(lab, floor=floor)).document.floor_mass == 509


def test_a_wall_in_the_catalogue_needs_its_insulation_whatever_else_was_typed(lab):
    with pytest.raises(ValidationError, match="insulation"):
        new_entry(lab, kind="wall", rating=20, levels=[1])


def test_the_report_states_the_models_accuracy_and_limits(lab):
    beside = prediction(lab, spectra={"wall_2_R": OUTER["R"]}, arrangement="horizontal")
    short, side_by_side = (
        page_text(Printout.of(lab.submit(draft)).html()) for draft in (simplified(lab), beside)
    )
    assert all(words in short for words in ("60 процентов", "на 4 дБ", "однородным"))
    assert all(
        words in side_by_side for words in ("около 3 дБ", "от 0 до 5 дБ", "два и более стыка")
    )


def test_two_deviations_in_the_same_words_each_ask_for_their_reason():
    findings = [
        NO_STANDARD.deviation("building_unusual", "", cause, value=0.5, low=0.8, high=20)
        for cause in ("floor_depth", "tested_depth")
    ]
    remarks = remarks_on(findings, all_methods()["impact_prediction"])
    assert [remark.key for remark in remarks] == [finding.key for finding in findings]
