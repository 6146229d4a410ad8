"""A protocol that was made outside Labsite, and is only numbered and kept here."""

from datetime import datetime
from typing import Any, Self

from django.db import models
from django.db.models import OuterRef, Q, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import Client, NumberSeries
from labsite.accounts.models.fields import person_field
from labsite.accounts.roles import STAFF, Role, has_role
from labsite.audit.models import Change, Record
from labsite.core.files import RandomName
from labsite.core.input.dates import PAST
from labsite.measurements.models import ClientRequest
from protocols.models.downloads import downloads_by_clients
from protocols.models.protocol import LONGEST_NUMBER

_LABEL = "protocols.externalprotocol"


def _downloads(protocol_id: Any, client_id: Any, since: Any) -> models.QuerySet[Change]:
    """List one client's downloads, oldest first. The arguments may be `OuterRef`s."""
    return downloads_by_clients(_LABEL, protocol_id).filter(actor__client=client_id, at__gte=since)


class ExternalQuerySet(models.QuerySet):
    def visible_to(self, user: Any) -> Self:
        if has_role(user, STAFF):
            return self
        if has_role(user, [Role.CLIENT]):
            return self.filter(client=user.client_id).exclude(sha256="")
        return self.none()

    def with_receipt(self) -> Self:
        """Add `received_at`: when its present client first downloaded its present file."""
        since = Coalesce(OuterRef("detached_at"), OuterRef("entered_at"))
        first = _downloads(OuterRef("pk"), OuterRef("client"), since).values("at")[:1]
        return self.annotate(received_at=Subquery(first))

    def awaiting_pdf(self) -> Self:
        return self.filter(status=ExternalProtocol.Status.NUMBERED)


class ExternalProtocol(Record):
    """A protocol made elsewhere. Labsite has not checked it, and never changes or seals its PDF."""

    class Status(models.TextChoices):
        NUMBERED = "numbered", _("Waiting for its PDF")
        ISSUED = "issued", _("Issued")
        SUPERSEDED = "superseded", _("Replaced")
        WITHDRAWN = "withdrawn", _("Withdrawn")

    class Origin(models.TextChoices):
        GIVEN = "given"  # by Labsite, as the next of its series
        TYPED = "typed"
        MOVED_IN = "moved_in"

    number = models.CharField(pgettext_lazy("of a protocol", "number"), max_length=LONGEST_NUMBER)
    origin = models.CharField(
        max_length=10, choices=Origin, default=Origin.TYPED, help_text="Of its number"
    )
    series = models.ForeignKey(
        NumberSeries,
        models.PROTECT,
        verbose_name=_("number series"),
        null=True,
        blank=True,
        related_name="+",
        db_index=False,  # `external_by_place` begins with it
        help_text="None is the main series, if it has a `sequence`; else it is in no series",
    )
    year = models.PositiveSmallIntegerField(null=True, blank=True)
    sequence = models.PositiveIntegerField(null=True, blank=True)
    issue_date = models.DateField(_("date of issue"))
    status = models.CharField(_("status"), max_length=12, choices=Status, default=Status.NUMBERED)

    client = models.ForeignKey(
        Client, models.PROTECT, verbose_name=_("client"), related_name="external_protocols"
    )
    client_name = models.TextField(help_text="As it was when the protocol was entered")
    subject = models.CharField(_("what was tested"), max_length=500)
    address = models.CharField(_("address of the site"), max_length=500, blank=True)
    request = models.ForeignKey(
        ClientRequest,
        models.PROTECT,
        verbose_name=_("request"),
        null=True,
        blank=True,
        related_name="external_protocols",
    )

    original = models.FileField("PDF", upload_to=RandomName("external"), max_length=200, blank=True)
    sha256 = models.CharField("SHA-256", max_length=64, blank=True)
    detached_at = models.DateTimeField(_("a wrong file was taken off on"), null=True, blank=True)
    detach_reason = models.TextField(_("what was wrong with it"), max_length=4000, blank=True)

    entered_by = person_field(_("entered by"), required=True)
    entered_at = models.DateTimeField(_("entered on"))
    supersedes = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("replaces"),
        null=True,
        blank=True,
        related_name="successors",
    )
    replace_reason = models.TextField(_("reason for replacing"), max_length=4000, blank=True)
    superseded_by = models.ForeignKey(
        "self",
        models.PROTECT,
        verbose_name=_("replaced by"),
        null=True,
        blank=True,
        related_name="+",
    )
    withdrawn_at = models.DateTimeField(_("withdrawn on"), null=True, blank=True)
    withdraw_reason = models.TextField(_("reason for withdrawing"), max_length=4000, blank=True)

    objects = ExternalQuerySet.as_manager()
    searched_fields = ("number", "client_name", "address", "subject")
    unshown_fields = ("origin", "year", "sequence", "client_name", "original")
    date_ranges = {"issue_date": PAST}

    class Meta:
        verbose_name = _("protocol made elsewhere")
        ordering = ["-id"]
        indexes = [
            models.Index(fields=["series", "year", "sequence"], name="external_by_place"),
            models.Index(fields=["sha256"], name="external_by_file"),
            models.Index(fields=["issue_date", "entered_at", "id"], name="external_by_entry"),
            models.Index(fields=["issue_date", "sequence", "id"], name="external_by_issue"),
            models.Index(fields=["client_name", "id"], name="external_by_client_name"),
            models.Index(fields=["address", "id"], name="external_by_address"),
            models.Index(fields=["status", "issue_date"], name="external_by_status"),
        ]
        constraints = [
            models.UniqueConstraint(
                fields=["number"],
                name="one_external_protocol_per_number",
                violation_error_message=_("Another protocol has this number."),
            ),
            models.CheckConstraint(
                condition=Q(original="", sha256="") | Q(~Q(original=""), ~Q(sha256="")),
                name="external_pdf_is_hashed",
            ),
        ]

    def __str__(self) -> str:
        return gettext("Protocol № %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        return reverse("external-protocol", args=[self.pk])

    def logged_name(self) -> str:
        return f"№ {self.number}"

    def file_hashes(self) -> dict[str, str]:
        return {self.original.name: self.sha256} if self.original else {}

    def receipt(self) -> Change | None:
        """Return its present client's first download of its present file."""
        since = self.detached_at or self.entered_at
        return _downloads(self.pk, self.client_id, since).select_related("actor").first()

    def receipts_by_former_clients(self) -> dict[str, datetime]:
        """Map each client that it was wrongly entered for to the time of their first download."""
        downloads = downloads_by_clients(_LABEL, self.pk).exclude(actor__client=self.client_id)
        return dict(downloads.reverse().values_list("actor__client__name", "at"))

    def successor(self) -> "ExternalProtocol | None":
        """Return the protocol that replaces it, or that will once it has its PDF."""
        return self.superseded_by or self.successors.filter(status=self.Status.NUMBERED).first()

    @property
    def client_sees_replaced(self) -> bool:
        return self._client_can_open(self.supersedes)

    @property
    def client_sees_replacement(self) -> bool:
        return self._client_can_open(self.superseded_by)

    def _client_can_open(self, other: "ExternalProtocol | None") -> bool:
        return other is not None and other.client_id == self.client_id and other.has_pdf

    @property
    def can_be_replaced(self) -> bool:
        return self.has_pdf and self.status != self.Status.SUPERSEDED and not self.successor()

    @property
    def takes_a_pdf(self) -> bool:
        """Whether a PDF can be attached. A number withdrawn before it had a file takes none."""
        is_owed = self.status == self.Status.NUMBERED or self.origin == self.Origin.MOVED_IN
        return not self.has_pdf and (is_owed or self.detached_at is not None)

    @property
    def can_be_detached(self) -> bool:
        return self.has_pdf and not (self.status == self.Status.ISSUED and self.successor())

    @property
    def can_be_withdrawn(self) -> bool:
        return self.status in (self.Status.NUMBERED, self.Status.ISSUED)

    @property
    def has_pdf(self) -> bool:
        return bool(self.sha256)

    @property
    def file_name(self) -> str:
        return f"protocol-{self.number}"
