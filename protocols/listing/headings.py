"""The words of the register's workbooks. Moving in reads them too, in either language."""

from django.utils.translation import gettext_lazy as _

HEADINGS = {
    "number": "№",
    "issue_date": _("date of issue"),
    "status": _("status"),
    "client": _("client"),
    "tax_number": _("tax number"),
    "subject": _("what was tested"),
    "address": _("address"),
    "conclusion": _("Conclusion"),
    "approver": _("approved by"),
    "origin": _("Origin"),
    "file": _("file"),
    "sha256": "SHA-256",
    "replaced_by": _("replaced by"),
    "withdrawn_on": _("withdrawn on"),
    "withdraw_reason": _("reason for withdrawing"),
    "note": _("Note"),
}
ORIGINS = {"labsite": _("Made in Labsite"), "elsewhere": _("Made elsewhere")}
