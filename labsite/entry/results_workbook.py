"""A result as a workbook: its tables as the page shows them, and its findings."""

import html

from django.http import HttpResponse
from django.utils.html import strip_tags
from django.utils.translation import gettext as _

from calculations.numbers import parse_number
from labsite.core.formats import plain_symbols
from labsite.core.workbooks import Figure, Workbook, Worksheet
from labsite.methods.base.report import Report
from labsite.methods.wording.remarks import Remark
from labsite.results.tables import Table


def results_workbook(
    name: str, titles: list[str], report: Report, remarks: list[Remark]
) -> HttpResponse:
    workbook = Workbook()
    sheet = workbook.sheet(_("Results"), widths=[46, *[11] * 20])
    for title in titles:
        sheet.add([title], bold=True)
    for panel in report.exported_panels():
        sheet.add([])
        sheet.add([f"{plain_symbols(panel.title)} {panel.name}".strip()], bold=True)
        for statement in panel.statements:
            sheet.add([html.unescape(strip_tags(statement))])
        for table in panel.tables:
            _add_table(sheet, table)
        if panel.footnote:
            sheet.add([str(panel.footnote)])
    if remarks:
        sheet = workbook.sheet(_("Findings"), widths=[20, 120, 36])
        for remark in remarks:
            sheet.add([remark.severity_label, str(remark), remark.citation])
    return workbook.response(name)


def _add_table(sheet: Worksheet, table: Table) -> None:
    sheet.add([])
    if table.caption:
        sheet.add([f"{plain_symbols(table.caption)} {table.place}".strip()])
    sheet.add([plain_symbols(each) for each in (table.corner, *table.headings)], heading=True)
    for row in table.rows:
        label = (
            f"{row.label} {plain_symbols(row.symbol)}" if row.symbol else plain_symbols(row.label)
        )
        sheet.add([label, *(_as_figure(str(cell.text)) for cell in row.cells)], bold=row.strong)


def _as_figure(text: str) -> Figure | str:
    """A number with the places that the page shows; `≤ 50,1` and `—` stay text."""
    try:
        return Figure(parse_number(text), len(text.replace(",", ".").partition(".")[2]))
    except ValueError:
        return text
