"""Whether a snapshot still holds: against the present records, and under this release."""
