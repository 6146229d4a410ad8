"""Writes a document as PDF/A-3b (ISO 19005-3), with its data as associated files."""

from collections.abc import Mapping

import pydyf  # type: ignore[import-untyped]
from weasyprint import Attachment, Document


def archival_pdf(document: Document, attachments: Mapping[str, bytes]) -> bytes:
    # "Source" is the standard's word for what the pages were made from.
    attached = [
        Attachment(string=content, name=name, relationship="Source")
        for name, content in attachments.items()
    ]
    return document.write_pdf(pdf_variant="pdf/a-3b", attachments=attached, finisher=_finish)


def _finish(document: Document, pdf: pydyf.PDF) -> None:
    """Mend what WeasyPrint's own PDF/A leaves: smoothed pictures, and files listed twice."""
    for each in pdf.objects:
        if isinstance(each, pydyf.Stream):
            each.extra.pop("Interpolate", None)  # forbidden by 6.2.8.1
    if "AF" in pdf.catalog:
        pdf.catalog["AF"] = pydyf.Array(dict.fromkeys(pdf.catalog["AF"]))
