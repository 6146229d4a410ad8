from django.db import models

from protocols.models.protocol import Protocol


class Fragment(models.Model):
    """A piece of a protocol's page. It can be made again from the snapshot, so it is not logged."""

    protocol = models.ForeignKey(Protocol, models.CASCADE, related_name="+")
    name = models.CharField(max_length=20)
    language = models.CharField(max_length=5)
    content = models.TextField()
    stamp = models.CharField(max_length=64, help_text="Of its content and what that was made from")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["protocol", "name", "language"], name="one_fragment_per_name"
            )
        ]

    def __str__(self) -> str:
        return f"{self.protocol_id} {self.name} {self.language}"
