from django.db import models


class Tally(models.Model):
    """How often someone has asked for something in one minute."""

    key = models.CharField(max_length=200)
    minute = models.BigIntegerField()
    count = models.PositiveIntegerField(default=0)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["key", "minute"], name="one_tally_a_minute")]

    def __str__(self) -> str:
        return self.key
