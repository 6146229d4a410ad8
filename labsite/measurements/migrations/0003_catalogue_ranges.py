from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("measurements", "0002_physical_ranges")]

    operations = [
        migrations.AlterField(
            model_name="catalogueentry",
            name="mass",
            field=models.FloatField(blank=True, null=True, verbose_name="mass, kg/m²"),
        ),
        migrations.AlterField(
            model_name="catalogueentry",
            name="rating",
            field=models.FloatField(blank=True, null=True, verbose_name="Ln,eq,0,w or ΔLw, dB"),
        ),
    ]
