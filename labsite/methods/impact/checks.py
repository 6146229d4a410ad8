"""What an impact sound measurement's rows must give before it can be submitted."""

from collections.abc import Iterator

from calculations.findings import Finding
from calculations.impact.floors import calculate_bare_floor
from calculations.physics.relations import check_rating_against_mass
from labsite.instruments.models import Instrument
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.checks.completeness import missing_instruments, overloads
from labsite.methods.checks.findings import blocking
from labsite.methods.impact.document import bare_floor_document, missing_figures
from labsite.methods.impact.setup import Assessed

_INSTRUMENTS = (Instrument.Kind.METER, Instrument.Kind.CALIBRATOR, Instrument.Kind.TAPPING_MACHINE)


def _missing_description(work: Fieldwork) -> Iterator[Finding]:
    setup = work.setup
    if not setup.construction:
        yield blocking("fact_missing", "construction")
    if isinstance(setup, Assessed) and setup.maximum is not None and not setup.requirement_source:
        yield blocking("fact_missing", "requirement_source")


def check_measurement(work: Fieldwork) -> Iterator[Finding]:
    yield from missing_figures(work)
    if work.setup.volume is None:
        yield blocking("fact_missing", "volume")
    if not work.is_stored:
        return
    yield from _missing_description(work)
    yield from missing_instruments(work, *_INSTRUMENTS)
    yield from overloads(work)
    rows = work.rows_in_use(work.sheet_at(), "source")
    if unplaced := [str(row.position) for row in rows if "tapping" not in row.extras]:
        yield blocking("fact_missing", "tapping", readings=unplaced)


def check_spectrum(work: Fieldwork) -> Iterator[Finding]:
    yield from missing_figures(work)
    if not work.is_stored:
        return
    yield from _missing_description(work)
    yield from overloads(work)
    if work.setup.measured_here:
        yield from missing_instruments(work, *_INSTRUMENTS)
    elif not work.setup.data_source:
        yield blocking("fact_missing", "data_source")


def check_bare_floor(work: Fieldwork) -> Iterator[Finding]:
    """The mass is no part of the document, but is printed and goes into the catalogue."""
    yield from check_spectrum(work)
    if work.setup.mass and (document := bare_floor_document(work)):
        rating = calculate_bare_floor(document).equivalent_rating
        yield from check_rating_against_mass(rating, work.setup.mass)
