"""From stored rows to the impact sound documents, and what the rows must give."""

from collections.abc import Iterator
from typing import Any

from calculations.findings import Finding
from calculations.impact.documents import (
    BareFloorDocument,
    CoveringDocument,
    MeasurementDocument,
    Place,
    RatingDocument,
)
from calculations.impact.floors import calculate_bare_floor
from calculations.physics.relations import check_rating_against_mass
from labsite.instruments.models import Instrument
from labsite.measurements.fieldwork import Fieldwork
from labsite.measurements.gaps import gap, missing_bands, missing_instruments, overloads
from labsite.measurements.methods.impact.setups import Assessed

_INSTRUMENTS = (Instrument.Kind.METER, Instrument.Kind.CALIBRATOR, Instrument.Kind.TAPPING_MACHINE)


def _missing_figures(work: Fieldwork) -> list[Finding]:
    return list(missing_bands(work, work.sheet_at(), optional=["background"]))


def _missing_description(work: Fieldwork) -> Iterator[Finding]:
    setup = work.setup
    if not setup.construction:
        yield gap("fact_missing", "construction")
    if isinstance(setup, Assessed) and setup.maximum is not None and not setup.requirement_source:
        yield gap("fact_missing", "requirement_source")


def measurement_gaps(work: Fieldwork) -> Iterator[Finding]:
    yield from _missing_figures(work)
    if work.setup.volume is None:
        yield gap("fact_missing", "volume")
    if not work.is_stored:
        return
    yield from _missing_description(work)
    yield from missing_instruments(work, *_INSTRUMENTS)
    yield from overloads(work)
    rows = work.rows_in_use(work.sheet_at(), "source")
    if unplaced := [str(row.position) for row in rows if "tapping" not in row.extras]:
        yield gap("fact_missing", "tapping", readings=unplaced)


def spectrum_gaps(work: Fieldwork) -> Iterator[Finding]:
    yield from _missing_figures(work)
    if not work.is_stored:
        return
    yield from _missing_description(work)
    yield from overloads(work)
    if work.setup.measured_here:
        yield from missing_instruments(work, *_INSTRUMENTS)
    elif not work.setup.data_source:
        yield gap("fact_missing", "data_source")


def bare_floor_gaps(work: Fieldwork) -> Iterator[Finding]:
    """The mass is no part of the document, but is printed and goes into the catalogue."""
    yield from spectrum_gaps(work)
    if work.setup.mass and (document := bare_floor_document(work)):
        rating = calculate_bare_floor(document).equivalent_rating
        yield from check_rating_against_mass(rating, work.setup.mass)


def _assessment(setup: Assessed) -> dict[str, Any]:
    requirement = {"maximum": setup.maximum, "with_CI": setup.with_CI, "rule": setup.rule}
    return {
        "bands": setup.bands,
        "situation": None if setup.situation == "usual" else setup.situation,
        "standard_uncertainty": setup.standard_uncertainty,
        "requirement": None if setup.maximum is None else requirement,
    }


def measurement_document(work: Fieldwork) -> MeasurementDocument | None:
    setup, sheet = work.setup, work.sheet_at()
    if _missing_figures(work) or setup.volume is None:
        return None
    places = [
        Place(
            row=row.position,
            tapping=row.extras.get("tapping"),
            microphone=row.extras.get("microphone"),
        )
        for row in work.rows_in_use(sheet, "source")
    ]

    def count(kind: str) -> int | None:
        numbers = {getattr(place, kind) for place in places}
        return None if None in numbers else len(numbers)

    return MeasurementDocument(
        setting=setup.setting,
        volume=setup.volume,
        readings=work.spectra(sheet, "source"),
        background=work.spectra(sheet, "background"),
        reverberation=work.spectra(sheet, "reverberation")[0],
        tapping_positions=count("tapping"),
        microphone_positions=count("microphone"),
        places=places,
        judged=setup.judged,
        **_assessment(setup),
        **work.instrument_facts(),
    )


def _from_spectra(work: Fieldwork, document: Any, **fields: Any) -> Any:
    """Each grid is one row, and its role is the name of the document's field."""
    if _missing_figures(work):
        return None
    sheet = work.sheet_at()
    spectra = {block.role: work.spectra(sheet, block.role)[0] for block in sheet.blocks}
    instruments = work.instrument_facts() if work.setup.measured_here else {}
    return document(**spectra, **instruments, **fields)


def rating_document(work: Fieldwork) -> RatingDocument | None:
    setup = work.setup
    return _from_spectra(work, RatingDocument, quantity=setup.quantity, **_assessment(setup))


def covering_document(work: Fieldwork) -> CoveringDocument | None:
    floor, own = work.setup.floor, work.setup.standard_uncertainty
    return _from_spectra(work, CoveringDocument, floor=floor, standard_uncertainty=own)


def bare_floor_document(work: Fieldwork) -> BareFloorDocument | None:
    return _from_spectra(work, BareFloorDocument, delta_Lw=work.setup.delta_Lw)
