"""Warns the staff of certificates that will soon run out."""

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from labsite.accounts.mail import post
from labsite.accounts.models import Laboratory, User
from labsite.core.addresses import public_url
from labsite.core.formats import day
from labsite.instruments.models import REMINDER_DAYS, Instrument


def running_out(instruments: QuerySet[Instrument]) -> list[Instrument]:
    in_use = instruments.filter(archived=False).prefetch_related("calibrations")
    found = [each for each in in_use if each.days_left is not None]
    return sorted(found, key=lambda each: each.days_left or 0)


def remind() -> None:
    """May run any number of times. After a pause, it sends only the more urgent reminder."""
    if not (laboratory := Laboratory.objects.first()):
        return
    with timezone.override(laboratory.zone), translation.override(settings.LANGUAGE_CODE):
        for instrument in running_out(Instrument.objects.all()):
            until, days_left = instrument.verified_until, instrument.days_left or 0
            stage = min(days for days in REMINDER_DAYS if days_left <= days)
            subject = _("The verification of %(instrument)s runs out on %(date)s")
            post(
                f"certificate-{instrument.pk}-{until}-{stage}",
                User.objects.staff(),
                subject % {"instrument": instrument, "date": day(str(until))},
                [public_url(instrument.get_absolute_url())],
            )
