from typing import Any, ClassVar, Self
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from labsite.accounts.number_pattern import DEFAULT_PATTERN, validate_number_pattern
from labsite.accounts.roles import ADMINISTRATORS, EMPLOYEES, STAFF, Role, has_role
from labsite.audit.models import ArchivableRecord, Record
from labsite.core.files import RandomName, UploadValidator
from labsite.core.zones import DEFAULT_ZONE, zone_choices


class Laboratory(Record):
    ONLY_ID: ClassVar = 1

    name = models.CharField(_("name of the laboratory"), max_length=300)
    address = models.CharField(_("address"), max_length=500)
    contacts = models.CharField(_("telephone, e-mail"), max_length=300, blank=True)
    accreditation_number = models.CharField(_("accreditation number"), max_length=100)
    head_post = models.CharField(_("post of the head"), max_length=200, blank=True)
    head_name = models.CharField(
        _("name of the head"),
        max_length=200,
        blank=True,
        help_text=_("Printed last on a protocol. If empty, whoever approves it is named there."),
    )
    logo = models.FileField(
        _("logo"),
        upload_to=RandomName("logos"),
        blank=True,
        validators=[UploadValidator(["PNG", "JPEG"], megabytes=1)],
        help_text=_("PNG or JPEG, up to 1 MB."),
    )
    time_zone = models.CharField(
        _("time zone"), max_length=64, choices=zone_choices, default=DEFAULT_ZONE
    )
    number_pattern = models.CharField(
        _("pattern of protocol numbers"),
        max_length=40,
        default=DEFAULT_PATTERN,
        validators=[validate_number_pattern],
        help_text=_("{n}/{year} gives 17/2026; {yy}-{nnn} gives 26-017."),
    )
    self_approval = models.BooleanField(
        _("managers may approve their own work"),
        default=False,
        help_text=_("For a laboratory with one manager, if its quality manual allows it."),
    )
    is_demo = models.BooleanField(_("demonstration"), default=False, editable=False)

    class Meta:
        verbose_name = _("laboratory")
        constraints = [models.CheckConstraint(condition=Q(id=1), name="one_laboratory")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.pk is None:  # a second laboratory must fail, not overwrite the first
            self.pk, kwargs["force_insert"] = self.ONLY_ID, True
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("laboratory")

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class ClientQuerySet(models.QuerySet):
    def visible_to(self, user: Any) -> Self:
        return self if has_role(user, EMPLOYEES) else self.none()


class Client(ArchivableRecord):
    class Kind(models.TextChoices):
        ORGANISATION = "organisation", _("Organisation")
        PERSON = "person", _("Person")

    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.ORGANISATION)
    name = models.CharField(pgettext_lazy("client", "name"), max_length=300)
    tax_number = models.CharField(_("tax number"), max_length=30, blank=True)
    address = models.CharField(_("address"), max_length=500, blank=True)
    contact_person = models.CharField(_("contact person"), max_length=200, blank=True)
    phone = models.CharField(_("telephone"), max_length=50, blank=True)
    email = models.EmailField(_("e-mail"), max_length=200, blank=True)

    objects = ClientQuerySet.as_manager()
    searched_fields = ("name", "tax_number", "contact_person")

    class Meta:
        verbose_name = _("client")
        ordering = ["search_text", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("client", args=[self.pk])


class UserQuerySet(models.QuerySet):
    def visible_to(self, user: Any) -> Self:
        """Staff see their colleagues, so that they can say who measured."""
        if has_role(user, ADMINISTRATORS):
            return self
        return self.staff() if has_role(user, STAFF) else self.none()

    def staff(self) -> Self:
        return self.filter(Q(is_engineer=True) | Q(is_manager=True))


class UserManager(BaseUserManager):
    def get_by_natural_key(self, username: str | None) -> Any:
        return self.get(username=User.normalize_username(username or ""))


class User(AbstractBaseUser, ArchivableRecord):
    username = models.CharField(
        _("sign-in name"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()]
    )
    full_name = models.CharField(
        _("surname and initials"), max_length=200, help_text=_("As it is printed on protocols.")
    )
    post = models.CharField(_("post"), max_length=200, blank=True)
    email = models.EmailField(_("e-mail"), max_length=200, blank=True)
    is_engineer = models.BooleanField(
        _("engineer"), default=False, help_text=_("Enters measurements and submits protocols.")
    )
    is_manager = models.BooleanField(
        _("manager"), default=False, help_text=_("Also approves protocols and confirms limits.")
    )
    is_administrator = models.BooleanField(
        _("administrator"), default=False, help_text=_("Keeps users and the laboratory's details.")
    )
    client = models.ForeignKey(
        Client,
        models.PROTECT,
        verbose_name=_("client"),
        null=True,
        blank=True,
        related_name="users",
        help_text=_("A client's user sees only that client's issued protocols."),
    )

    objects = UserManager.from_queryset(UserQuerySet)()
    searched_fields = ("full_name", "username", "email")
    unlogged_fields = ("password", "last_login")
    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        verbose_name = _("user")
        ordering = ["search_text", "id"]
        _no_role = Q(is_engineer=False, is_manager=False, is_administrator=False)
        constraints = [
            models.CheckConstraint(
                condition=Q(_no_role, client__isnull=False) | Q(~_no_role, client__isnull=True),
                name="either_employee_or_client",
                violation_error_message=_("Choose either roles in the laboratory or a client."),
            )
        ]
        del _no_role

    def __str__(self) -> str:
        return self.full_name

    def get_absolute_url(self) -> str:
        return reverse("user", args=[self.pk])

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Lower case: a phone's keyboard capitalises the first letter."""
        return super().normalize_username(username).strip().lower()

    def clean(self) -> None:
        super().clean()
        if self.is_lab_staff and not self.post:
            raise ValidationError({"post": _("Protocols print the post; enter it.")})

    @property
    def is_active(self) -> bool:  # type: ignore[override]
        return not self.archived

    @property
    def is_lab_staff(self) -> bool:
        return self.is_engineer or self.is_manager

    @property
    def roles(self) -> frozenset[Role]:
        held = {
            Role.ENGINEER: self.is_engineer,
            Role.MANAGER: self.is_manager,
            Role.ADMINISTRATOR: self.is_administrator,
            Role.CLIENT: self.client_id is not None,
        }
        return frozenset(role for role, is_held in held.items() if is_held)


class ApiToken(Record):
    """Only the token's hash is kept."""

    user = models.ForeignKey(User, models.PROTECT, verbose_name=_("user"), related_name="tokens")
    digest = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(default=timezone.now)

    unlogged_fields = ("digest", "created_at")

    class Meta:
        verbose_name = _("API token")

    def __str__(self) -> str:
        return f"№ {self.pk}"

    def owner(self) -> User:
        return self.user
