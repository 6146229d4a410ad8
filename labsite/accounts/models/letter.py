from django.db import models
from django.db.models import Q
from django.utils import timezone


class Letter(models.Model):
    """An e-mail. The row is also the job of sending it."""

    occasion = models.CharField(max_length=100)
    address = models.EmailField(max_length=200)
    subject = models.TextField()
    body = models.TextField()
    due_at = models.DateTimeField(null=True, default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["id"], condition=Q(sent_at=None), name="unsent_letters")]
        constraints = [
            models.UniqueConstraint(fields=["occasion", "address"], name="one_letter_per_occasion")
        ]

    def __str__(self) -> str:
        return self.subject
