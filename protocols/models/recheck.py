from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from labsite.accounts.models import User
from labsite.audit.models import ArchivableRecord
from protocols.models.protocol import Protocol


class Recheck(models.Model):
    """What a release last found of a protocol. It can be worked out again, so it is not logged."""

    protocol = models.OneToOneField(
        Protocol, models.CASCADE, primary_key=True, related_name="recheck"
    )
    release = models.CharField(max_length=40)
    stands = models.BooleanField()
    is_partial = models.BooleanField(default=False, help_text="Only some checks could be run")
    faults = models.CharField(max_length=64, blank=True, help_text="A hash of what was found")

    def __str__(self) -> str:
        return f"{self.protocol_id} {self.release}"


class Review(ArchivableRecord):
    """A manager's decision that a protocol stands despite what a recheck found.

    It answers those faults alone, so a release that finds others lists the protocol again.
    """

    protocol = models.ForeignKey(Protocol, models.PROTECT, related_name="reviews")
    reviewed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    reviewed_at = models.DateTimeField()
    reason = models.TextField(_("why it stands"), max_length=4000)
    release = models.CharField(_("rechecked by release"), max_length=40)
    faults = models.CharField(max_length=64)

    unshown_fields = ("protocol", "reviewed_by", "reviewed_at", "faults")

    class Meta:
        verbose_name = _("review after a recheck")
        ordering = ["id"]

    def __str__(self) -> str:
        return gettext("Reviewed, stands")

    def owner(self) -> Protocol:
        return self.protocol
