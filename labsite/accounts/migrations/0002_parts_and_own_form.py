from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="client",
            name="actual_address",
            field=models.CharField(
                blank=True, max_length=500, verbose_name="actual address, if it differs"
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="closing_statements",
            field=models.TextField(
                blank=True,
                help_text="Printed at the end of every protocol, after those that ISO/IEC 17025 asks for.",
                max_length=2000,
                verbose_name="closing statements",
            ),
        ),
        migrations.AddField(
            model_name="laboratory",
            name="form_code",
            field=models.CharField(
                blank=True,
                help_text="Printed on every page.",
                max_length=100,
                verbose_name="code and edition of the protocol's form",
            ),
        ),
        migrations.AlterField(
            model_name="client",
            name="address",
            field=models.CharField(blank=True, max_length=500, verbose_name="legal address"),
        ),
    ]
