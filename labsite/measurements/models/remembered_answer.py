from django.db import models
from django.utils.translation import gettext_lazy as _

from labsite.accounts.roles import StaffRecords
from labsite.audit.models import ArchivableRecord


class RememberedAnswer(ArchivableRecord):
    """What someone said that headings mean, for later files. To archive it is to forget it."""

    class Kind(models.TextChoices):
        TABLE = "table", _("A table's mapping")
        OLD_TABLE = "old_table", _("A mapping from an earlier release")
        HEADING = "heading", _("A column's heading")
        LABEL = "label", _("The label of some rows")

    kind = models.CharField(max_length=10, choices=Kind)
    signature = models.CharField(max_length=64, unique=True)
    headings = models.JSONField(
        default=list, blank=True, help_text="One for each meaning; an earlier release kept none"
    )
    meanings = models.JSONField(help_text="Of each column of a table, or of the one heading")
    table = models.TextField(blank=True, help_text="The headings among which a single one stands")

    objects = StaffRecords.as_manager()
    unshown_fields = ("kind", "signature", "headings", "meanings", "table")

    class Meta:
        verbose_name = _("remembered answer")

    def __str__(self) -> str:
        return "; ".join(filter(None, self.headings)) or f"№ {self.pk}"

    def searched_words(self) -> list[str]:
        return [self.table, *self.headings]

    @property
    def is_of_a_table(self) -> bool:
        return self.kind in (self.Kind.TABLE, self.Kind.OLD_TABLE)
