"""The answers that the laboratory remembers, and the waiting files that follow each change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.chain import take_turn
from labsite.audit.services import Values, lock, write
from labsite.core.errors import Conflict
from labsite.importing.answers.wording import choices_for
from labsite.importing.services.meter_files import start_reading, store_answers
from labsite.measurements.models import MeterFile, RememberedAnswer
from labsite.meterfiles.context import TableMapping
from labsite.meterfiles.files.preview import row_signature
from labsite.meterfiles.messages import UnreadableError
from labsite.meterfiles.tables.meanings import check_meanings
from labsite.meterfiles.tables.recognising import heading_rows, rows_under_headings


@dataclass(frozen=True)
class Lesson:
    """An answer that is to be remembered."""

    kind: RememberedAnswer.Kind
    signature: str
    headings: list[str]
    meanings: list[str]
    table: str = ""


@dataclass(frozen=True)
class _Change:
    answer: RememberedAnswer  # as it is now
    former: list[str] | None  # its meanings, if it was in use


@transaction.atomic
def change_memory(
    actor: User, lessons: Sequence[Lesson] = (), forgotten: Collection[str] = ()
) -> list[MeterFile]:
    """Remember the lessons and forget those signatures. Give the files for `start_reading`."""
    require_role(actor, STAFF)
    take_turn()
    wanted: dict[str, Values] = {
        each.signature: asdict(each) | {"archived": False} for each in lessons
    }
    stored = {each.signature: each for each in RememberedAnswer.objects.all()}
    wanted |= {each: {"archived": True} for each in forgotten if each in stored}
    return _follow([_write(actor, stored.get(key), values) for key, values in wanted.items()])


def forget(actor: User, answers: Sequence[RememberedAnswer]) -> None:
    start_reading(change_memory(actor, forgotten=[each.signature for each in answers]))


def correct(
    actor: User, corrections: Mapping[RememberedAnswer, tuple[Sequence[str], int | None]]
) -> None:
    """Give each answer other meanings. With them goes the version that the user was looking at."""
    require_role(actor, STAFF)
    with transaction.atomic():
        changes = []
        for answer, (meanings, version) in corrections.items():
            stored = lock(answer)
            if stored.archived:
                raise Conflict(_("This answer has been forgotten."))
            if list(meanings) != stored.meanings:
                _check(stored, meanings)
                changes.append(_write(actor, lock(answer, version), {"meanings": list(meanings)}))
        files = _follow(changes)
    start_reading(files)


def _check(answer: RememberedAnswer, meanings: Sequence[str]) -> None:
    if len(meanings) != len(answer.meanings):
        text = _("Give one meaning for each heading: %(count)s in all.")
        raise ValidationError({"meanings": text % {"count": len(answer.meanings)}})
    try:
        if answer.is_of_a_table:
            check_meanings(meanings)
        elif meanings[0] not in choices_for(answer.kind == answer.Kind.LABEL):
            text = _("A column cannot mean “%(value)s”.")
            raise ValidationError({"meanings": text % {"value": meanings[0]}})
    except UnreadableError as error:
        raise ValidationError({"meanings": error.message.sentence(_)}) from None


def _write(actor: User, answer: RememberedAnswer | None, values: Values) -> _Change:
    former = answer.meanings if answer and not answer.archived else None
    return _Change(write(actor, answer or RememberedAnswer(), values), former)


def _follow(changes: Sequence[_Change]) -> list[MeterFile]:
    """Make due every waiting file of the laboratory that the changes may bear on."""
    changed = {
        each.answer.signature: each
        for each in changes
        if each.former != (None if each.answer.archived else each.answer.meanings)
    }
    if not changed:
        return []
    due = []
    for file in (
        MeterFile.objects.filter(imported=False, archived=False).order_by("-pk").iterator(20)
    ):
        own = file.own_answers
        tables = [new for each in own.tables if (new := _followed(file, each, changed))]
        guesses = [
            each
            for each in own.guesses
            if not (each.kept_as in changed and changed[each.kept_as].former)
        ]
        if tables != own.tables or (not tables and _may_read_otherwise(file, changed)):
            store_answers(file, {"tables": tables, "guesses": guesses})
            due.append(file)
    return due


def _followed(
    file: MeterFile, table: TableMapping, changed: Mapping[str, _Change]
) -> TableMapping | None:
    """A file's own mapping that is the remembered one is corrected or forgotten with it."""
    for sheet in (each for each in file.understood.preview if each.number == table.sheet):
        headings = heading_rows(sheet.rows, table.first_row, sheet.name)
        change = changed.get(headings.signature) or changed.get(headings.old_signature)
        if change and change.former == table.columns:
            answer = change.answer
            return (
                None if answer.archived else table.model_copy(update={"columns": answer.meanings})
            )
    return table


def _may_read_otherwise(file: MeterFile, changed: Mapping[str, _Change]) -> bool:
    contents = file.understood
    if file.due_at:  # whoever reads it now has the former answers
        return True
    if any(each.key in changed for each in contents.read_as):
        return True
    if not any(each.answer.is_of_a_table for each in changed.values()):
        return contents.problem is not None  # what its headings were read as is not known
    return not signatures_in(file).isdisjoint(changed)


def signatures_in(file: MeterFile) -> set[str]:
    """Give every signature under which a mapping for one of the file's tables may be kept."""
    contents = file.understood
    found = {key for each in contents.recalled for key in (each.found_under, each.signature)}
    found |= {contents.outline.signature} if contents.outline else set()
    for sheet in contents.preview:
        found.update(map(row_signature, sheet.rows))
        for first_row in rows_under_headings(sheet.rows):
            found.add(heading_rows(sheet.rows, first_row, sheet.name).signature)
    return found
