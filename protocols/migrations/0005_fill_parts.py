"""Each protocol of release 1.0.0 becomes one with a single part."""

from django.db import migrations

from labsite.audit.migrating import MigrationLog


def fill(apps, schema_editor):
    log, protocols = MigrationLog(apps), apps.get_model("protocols", "Protocol").objects
    for protocol in (
        protocols.defer("snapshot").select_related("measurement").order_by("id").iterator(1000)
    ):
        measurement = protocol.measurement
        parts = [{"id": measurement.pk, "method": measurement.method, "name": measurement.label}]
        protocol.measurements.add(measurement)
        protocols.filter(pk=protocol.pk).update(parts=parts)
        values = {
            "parts": parts,
            "measurements": [{"id": measurement.pk, "text": measurement.label}],
        }
        log.add("changed", protocol, protocol, values)


class Migration(migrations.Migration):
    dependencies = [("audit", "0001_initial"), ("protocols", "0004_parts_and_own_form")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
