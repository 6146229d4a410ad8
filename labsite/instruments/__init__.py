"""Instruments and their verification certificates."""
