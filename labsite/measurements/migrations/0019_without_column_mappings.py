from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("measurements", "0018_earlier_mappings_and_files")]

    operations = [migrations.DeleteModel(name="ColumnMapping")]
