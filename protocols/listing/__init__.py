"""The register: protocols of both kinds as one list, as a workbook, and as a ZIP."""
