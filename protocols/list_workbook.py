"""The list of protocols as a workbook."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.results import Verdict
from labsite.core.workbooks import Workbook
from labsite.methods.wording.common import VERDICTS
from protocols.models import Protocol


def list_workbook(protocols: QuerySet[Protocol]) -> HttpResponse:
    widths = {
        "№": 12,
        _("date of issue"): 14,
        _("status"): 20,
        _("method"): 34,
        _("client"): 34,
        _("address"): 50,
        _("Conclusion"): 20,
        _("approved by"): 26,
        "SHA-256": 66,
    }
    workbook = Workbook()
    sheet = workbook.sheet(_("Protocols"), list(widths.values()))
    sheet.add([str(capfirst(heading)) for heading in widths], heading=True)
    for each in protocols.iterator():
        verdict = str(VERDICTS[Verdict(each.verdict)]) if each.verdict else ""
        kind = [each.status_in_words, "; ".join(each.part_titles)]
        about = [each.client_name, each.address, verdict]
        sheet.add([each.number, each.issue_date, *kind, *about, each.approver_name, each.sha256])
    return workbook.response("protocols")
