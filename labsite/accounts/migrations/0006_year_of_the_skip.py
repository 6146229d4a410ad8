"""Earlier releases kept “continue from number” with no year. It gets the one it was set in."""

from zoneinfo import ZoneInfo

from django.db import migrations
from django.utils import timezone

from labsite.audit.migrating import MigrationLog


def fill(apps, schema_editor):
    laboratories = apps.get_model("accounts", "Laboratory").objects
    for laboratory in laboratories.filter(skip_to_number__isnull=False, skip_year=None):
        settings = apps.get_model("audit", "Change").objects.filter(
            owner_type="accounts.laboratory", values__has_key="skip_to_number"
        )
        set_at = settings.order_by("id").values_list("at", flat=True).last() or timezone.now()
        year = set_at.astimezone(ZoneInfo(laboratory.time_zone)).year
        laboratories.filter(pk=laboratory.pk).update(skip_year=year)
        MigrationLog(apps).add("changed", laboratory, laboratory, {"skip_year": year})


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial"), ("accounts", "0005_series_and_legal_entity")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
