"""The stored rows of measurements, and of what they are judged by."""
