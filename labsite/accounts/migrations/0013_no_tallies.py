from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("accounts", "0012_disk_warning_letter")]

    operations = [migrations.DeleteModel(name="Tally")]
