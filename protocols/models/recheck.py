from django.db import models

from protocols.models.protocol import Protocol


class Recheck(models.Model):
    """What a release last found of a protocol. It can be worked out again, so it is not logged."""

    protocol = models.OneToOneField(
        Protocol, models.CASCADE, primary_key=True, related_name="recheck"
    )
    release = models.CharField(max_length=40)
    stands = models.BooleanField()

    def __str__(self) -> str:
        return f"{self.protocol_id} {self.release}"
