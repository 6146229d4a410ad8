"""The columns' meanings, with the answers applied."""

from dataclasses import replace

from labsite.meterfiles.cells.quantities import names_only_a_level
from labsite.meterfiles.context import Answers
from labsite.meterfiles.messages import gettext_noop, message
from labsite.meterfiles.tables.columns import Columns
from labsite.meterfiles.tables.read_as import Basis, ReadAs, key_of
from labsite.meterfiles.tables.table import Table

_IMPLIED = gettext_noop("The heading does not say which level this is.")
_OLD = gettext_noop("It was remembered by an earlier release, and nobody has confirmed it since.")


def answered(table: Table, columns: Columns, answers: Answers) -> tuple[Columns, list[ReadAs]]:
    meanings, found = list(columns.meanings), []
    for index, meaning in enumerate(columns.meanings):
        key, basis, words = (
            key_of(table.signature, str(index)),
            columns.basis,
            columns.headings[index].words,
        )
        for said, whose in ((answers.remembered, Basis.MEMORY), (answers.meanings, Basis.ANSWER)):
            if key in said:
                meanings[index], basis = said[key], whose
        is_implied = basis == Basis.HEADING and meaning == "LAeq" and names_only_a_level(words)
        doubt = (
            _OLD
            if basis == Basis.OLD_MEMORY
            else _IMPLIED
            if is_implied and "звук" not in words
            else ""
        )
        if meanings[index] or basis != columns.basis:
            number = table.sheet.first_column + index
            found.append(
                ReadAs(
                    heading=table.heading_text(index),
                    meaning=meanings[index],
                    basis=basis,
                    doubts=(message(doubt),) if doubt else (),
                    sheet=table.sheet.name,
                    spans=((number, number),),
                    table="; ".join(map(table.heading_text, range(table.width)))[:120],
                    key=key,
                )
            )
    return replace(columns, meanings=meanings), found
