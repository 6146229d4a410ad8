"""Confirming an import: every reading goes in, or none does."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from itertools import chain, count
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import transaction
from django.utils.functional import lazy
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.audit.chain import head
from labsite.audit.services import lock, write
from labsite.core.errors import Conflict
from labsite.importing.answers.wording import listed_in_words
from labsite.importing.proposal.guessing import SKIP
from labsite.importing.proposal.matching import Offer
from labsite.importing.proposal.placing import Destination
from labsite.importing.proposal.plan import Plan
from labsite.importing.services.following_visits import follow_readings
from labsite.importing.services.meter_files import close_file, pending_files
from labsite.measurements.drafts import lock_draft, save_measurement
from labsite.measurements.models import Measurement, MeterFile, Period, Reading
from labsite.methods.base.fieldwork import Fieldwork
from labsite.methods.checks.names import in_both_languages
from labsite.methods.periods import add_periods
from labsite.methods.registry import fieldwork_of


@dataclass(frozen=True)
class Consent:
    """What the user agreed to, besides the choices of place."""

    digest: str = ""  # of the plan that was shown
    visits: bool = False
    replace: bool | None = None  # must be said, if any row differs
    foreign: bool = False
    surplus: bool = False
    guesses: bool = False  # a script goes ahead on them, and the approver is told


def plan_of(measurement: Measurement) -> Plan:
    return Plan(fieldwork_of(measurement), pending_files(measurement))


@transaction.atomic
def import_readings(
    actor: User,
    measurement: Measurement,
    choices: Mapping[str, str],
    consent: Consent = Consent(),
) -> list[Reading]:
    """`choices` give a destination's key, or SKIP, for each of the plan's questions."""
    plan = plan_of(lock_draft(actor, measurement))
    if choices.keys() != plan.questions.keys() or consent.digest != plan.digest:
        raise Conflict(_("The files have changed since this page was shown. Check it again."))
    if not plan.files:
        raise ValidationError(_("No files are waiting to be imported."))
    if plan.unready_files:
        raise ValidationError(_("Some files are not read yet. Answer for them, or remove them."))
    if plan.guessed_files and not consent.guesses:
        raise ValidationError(
            _("Some headings are read on a guess. Confirm or correct them first.")
        )
    if plan.foreign_files and not consent.foreign:
        raise ValidationError({"foreign": _("This workbook was made for another measurement.")})
    if plan.changes and consent.replace is None:
        text = _("Some rows differ from what is entered. Say whether they replace it.")
        raise ValidationError({"replace": text})
    if plan.surplus and not consent.surplus:
        text = _("Some points already have all their readings. Confirm this, or remove the file.")
        raise ValidationError({"surplus": text})
    taken = _taken(plan, choices, consent)
    if not taken:
        raise ValidationError(_("Choose a place for at least one reading."))
    imported = {"imported": True, "imported_after": head().entry}
    if consent.visits and (steps := plan.visit_steps([offer for _key, offer, _to in taken])):
        follow_readings(actor, plan.present, steps)
    _follow_periods(actor, plan, [destination for _key, _offer, destination in taken])
    work = fieldwork_of(lock(measurement))
    readings = [_store(actor, work, *each) for each in taken]
    used = {file.pk for _key, offer, _to in taken for file in offer.candidate.files}
    for file in plan.files:
        state = imported if file.pk in used else {"archived": True}
        close_file(actor, file, state, imported_on=guesses_in_words(file))
    return readings


def guesses_in_words(file: MeterFile) -> dict[str, str]:
    if not file.guesses:
        return {}
    return in_both_languages(guesses=lazy(listed_in_words, str)(file.guesses))


def _follow_periods(actor: User, plan: Plan, destinations: list[Destination]) -> None:
    if added := plan.periods_to_add(destinations):
        measurement = add_periods(actor, plan.present.measurement, added)
        if dropped := plan.periods_to_drop(destinations):
            kept = [each for each in measurement.setup["periods"] if each not in dropped]
            save_measurement(actor, measurement, {"setup": {**measurement.setup, "periods": kept}})


def _taken(
    plan: Plan, choices: Mapping[str, str], consent: Consent
) -> list[tuple[str, Offer, Destination]]:
    """Each with the key of the question, if any, by which a refusal is to stand."""
    taken: list[tuple[str, Offer, Destination]] = [
        (NON_FIELD_ERRORS, offer, offer.destination)
        for offer in plan.unasked
        if offer.destination and not offer.is_repeat and (consent.replace or not offer.replaces)
    ]
    unplaced = {}
    for key, offers in plan.questions.items():
        if choices[key] != SKIP:
            destination = next((e for e in offers[0].options if e.key == choices[key]), None)
            if destination:
                taken += [(key, offer, destination) for offer in offers]
            elif choices[key]:
                unplaced[key] = _("The measurement has no such place for these figures.")
            else:
                unplaced[key] = _("Choose where this reading goes.")
    if unplaced:
        raise ValidationError(unplaced)
    order = {offer.candidate.key: number for number, offer in enumerate(plan.offers)}
    return sorted(taken, key=lambda each: order[each[1].candidate.key])


def _store(actor: User, work: Fieldwork, key: str, offer: Offer, to: Destination) -> Reading:
    try:
        values = to.fitted(offer.candidate, offer.values)
        if offer.replaces:
            row = lock(offer.replaces)
            files = [*row.files.all(), *offer.candidate.files]
            return write(actor, row, _changed(row, offer, values) | {"files": files})
        row = _free_row(work, _as_it_is_now(work, to), offer.position)
        return write(actor, row, values | {"files": offer.candidate.files})
    except ValidationError as error:
        problems, place = error.messages, offer.candidate.reading.place
        if key == NON_FIELD_ERRORS and place:
            where = _("“%(file)s”, row %(row)s") % {
                "file": offer.candidate.files[0],
                "row": place.row,
            }
            problems = [f"{where}: {problem}" for problem in problems]
        raise ValidationError({key: problems}) from None


def _as_it_is_now(work: Fieldwork, to: Destination) -> Destination:
    """Decays are asked in the first period, and which that is depends on those that were added."""
    if to.block.role != "reverberation" or not to.sheet.period:
        return to
    sheets = (work.sheet(replace(to.sheet, period=period).key) for period in Period.values)
    return next((Destination(s, to.block) for s in sheets if s and s.block(to.block.role)), to)


def _changed(row: Reading, offer: Offer, values: Mapping[str, Any]) -> dict[str, Any]:
    """Only the cells that were shown as changed."""
    changed: dict[str, Any] = {}
    for column, (_old, new) in offer.changes.items():
        name, _dot, band = column.partition(".")
        if band:
            figures = changed.get(name, getattr(row, name)) | {band: new}
            changed[name] = {key: each for key, each in figures.items() if each is not None}
        else:
            changed[name] = values[name]
    return changed | {"import_notes": row.import_notes | _notes_on(offer.changes, values)}


def _notes_on(columns: Collection[str], values: Mapping[str, Any]) -> dict[str, Any]:
    """What the protocol must say of the new figures in these columns."""
    notes = values.get("import_notes", {})
    has_bands = any(column.startswith(("octaves", "thirds")) for column in columns)
    applies = {
        "fast_maximum": "levels.LAmax" in columns,
        "weighting": has_bands and notes.get("weighting") != "Z",
    }
    return {name: each for name, each in notes.items() if applies.get(name)}


def _free_row(work: Fieldwork, destination: Destination, wanted: int | None) -> Reading:
    """The wanted one or the first that holds no figures. Nothing that was typed is overwritten."""
    sheet, block = destination.sheet, destination.block
    rows = work.rows(sheet, block.role)
    taken = {
        r.position
        for r in rows
        if r.has_figures or r.start or r.duration or r.overload or r.excluded
    }
    numbers = chain([wanted] if wanted and wanted <= block.most_rows else [], count(1))
    position = next(number for number in numbers if number not in taken)
    if position > block.most_rows:
        raise ValidationError(_("“%(grid)s” is full. Clear a row first.") % {"grid": destination})
    if blank := next((row for row in rows if row.position == position), None):
        return blank
    rows.append(sheet.new_row(work.measurement, block.role, position))
    return rows[-1]
