from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("accounts", "0011_english_labels")]

    operations = [migrations.DeleteModel(name="Tally")]
