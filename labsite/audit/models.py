from typing import Any, ClassVar, NoReturn

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from labsite.core.search import fold


class Record(models.Model):
    """Anything whose changes are logged. Write it with `audit.services`, never with `save`."""

    version = models.PositiveIntegerField(default=1, editable=False)
    search_text = models.TextField(default="", editable=False)

    searched_fields: ClassVar[tuple[str, ...]] = ()
    unlogged_fields: ClassVar[tuple[str, ...]] = ()
    named_after: ClassVar[tuple[str, ...]] = ()  # the relations that `str` reads

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.search_text = fold("\n".join(self.searched_words()))
        super().save(*args, **kwargs)

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("The change log refers to this record; archive it instead")

    def searched_words(self) -> list[str]:
        return [getattr(self, name) for name in self.searched_fields]

    def logged_name(self) -> str:
        """How the change log refers to it. It is stored, so it must need no translation."""
        return str(self)

    def owner(self) -> "Record":
        """The record on whose page this one's changes are shown."""
        return self

    def describe_part(self, field: str, key: str, value: Any) -> tuple[str, str]:
        """The label and the text of one key of a JSON field."""
        raise NotImplementedError


class ArchivableRecord(Record):
    archived = models.BooleanField(pgettext_lazy("state", "Archived"), default=False)

    class Meta:
        abstract = True


class Change(models.Model):
    class Action(models.TextChoices):
        CREATED = "created", _("created")
        CHANGED = "changed", _("changed")
        PASSWORD_SET = "password_set", _("password set")
        LINK_MADE = "link_made", _("link to set a password made")

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", db_index=False
    )
    action = models.CharField(max_length=20, choices=Action)
    record_type = models.CharField(max_length=50)
    record_id = models.BigIntegerField()
    record_version = models.PositiveIntegerField()
    owner_type = models.CharField(max_length=50)
    owner_id = models.BigIntegerField()
    values = models.JSONField(default=dict, help_text="Each field's old and new value")

    class Meta:
        indexes = [models.Index(fields=["owner_type", "owner_id", "-id"], name="change_by_owner")]

    def __str__(self) -> str:
        return f"{self.record_type} {self.record_id} {self.action}"
