from typing import Any, Self

from django.db import models
from django.utils.translation import gettext_lazy as _

from labsite.accounts.roles import STAFF, has_role
from labsite.audit.models import ArchivableRecord
from labsite.core.files import RandomName
from protocols.models.protocol import Protocol
from protocols.sealing.cms import Signer


class SignatureQuerySet(models.QuerySet):
    def visible_to(self, user: Any) -> Self:
        shown = self if has_role(user, STAFF) else self.filter(archived=False)
        return shown.filter(protocol__in=Protocol.objects.visible_to(user))


class Signature(ArchivableRecord):
    """A detached signature of an issued PDF, made in the laboratory's own signing program."""

    protocol = models.ForeignKey(Protocol, models.PROTECT, related_name="signatures")
    file = models.FileField(upload_to=RandomName("signatures"), max_length=200)
    sha256 = models.CharField("SHA-256", max_length=64)
    signers = models.JSONField()
    digest_checked = models.BooleanField(help_text="It was made for this PDF")
    value_checked = models.BooleanField(help_text="It was made with the certificate's key")

    objects = SignatureQuerySet.as_manager()
    unshown_fields = ("protocol", "file", "signers", "digest_checked", "value_checked")

    class Meta:
        verbose_name = _("electronic signature")
        ordering = ["id"]

    def __str__(self) -> str:
        return ", ".join(signer.name for signer in self.people)

    def get_absolute_url(self) -> str:
        return self.protocol.get_absolute_url()

    def owner(self) -> Protocol:
        return self.protocol

    @property
    def people(self) -> list[Signer]:
        return [Signer.model_validate(each) for each in self.signers]
