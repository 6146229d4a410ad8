"""The list of protocols as a workbook."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from calculations.results import Verdict
from labsite.accounts.models import User
from labsite.core.workbooks import Workbook
from labsite.methods.wording.common import VERDICTS
from protocols.models import Protocol
from protocols.verdicts import verdict_told_to


def list_workbook(user: User, protocols: QuerySet[Protocol]) -> HttpResponse:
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
        kind = [each.status_in_words, "; ".join(each.part_titles)]
        about = [each.client_name, each.address, _conclusion(user, each)]
        sheet.add([each.number, each.issue_date, *kind, *about, each.approver_name, each.sha256])
    return workbook.response("protocols")


def _conclusion(user: User, protocol: Protocol) -> str:
    verdict = verdict_told_to(user, protocol)
    words = str(VERDICTS[Verdict(verdict)]) if verdict else ""
    if protocol.conformity == "verdict":
        return words
    if not user.is_lab_staff:
        return _("No statement of conformity")
    return words and f"{words}. {pgettext('a verdict', 'Not given to the client')}"
