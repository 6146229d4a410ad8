"""Whether a PDF is a sealed protocol whose results follow from its readings. Needs no database."""

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import pydantic
import pypdfium2

from calculations.documents import InputError
from calculations.registry import calculate
from protocols.seal import SealError, check_seal
from protocols.snapshot import ATTACHMENT_NAME, IssuedSnapshot

_WORDING = ("formula", "clause", "standard")  # a later release may put these better


@dataclass(frozen=True)
class SealedProtocol:
    facts: IssuedSnapshot
    sealed_by: str
    fingerprint: str


def open_sealed(pdf: bytes) -> SealedProtocol:
    """Raises SealError."""
    sealed = check_seal(pdf)
    try:
        facts = IssuedSnapshot.model_validate_json(_attachment(pdf))
    except (pydantic.ValidationError, pypdfium2.PdfiumError):
        raise SealError("The file holds no snapshot that this version can read.") from None
    if sealed.fingerprints != set(facts.approval.certificates):
        raise SealError("The seal's certificates are not those that the protocol names.")
    return SealedProtocol(facts, sealed.signer.subject.human_friendly, sealed.signer.sha256.hex())


def _attachment(pdf: bytes) -> bytes:
    with closing(pypdfium2.PdfDocument(pdf)) as document:
        attachments = map(document.get_attachment, range(document.count_attachments()))
        named = (each for each in attachments if each.get_name() == ATTACHMENT_NAME)
        return next((bytes(each.get_data()) for each in named), b"")


def wrong_results(facts: IssuedSnapshot) -> list[str]:
    try:
        recalculated = calculate(facts.document).model_dump(mode="json")
    except InputError as error:
        return [f"document/{path}: {problem}" for path, problem in error.problems.items()]
    same_release = facts.software_version == version("labsite")
    return list(_differences(facts.result, recalculated, "result", same_release))


def _differences(stated: Any, found: Any, path: str, same_release: bool) -> Iterator[str]:
    """A later release may give more figures than the protocol has, and make more checks."""
    if isinstance(stated, dict) and isinstance(found, dict):
        for key in {**stated, **found} if same_release else stated:
            if key not in _WORDING and (same_release or key != "findings"):
                yield from _differences(
                    stated.get(key), found.get(key), f"{path}/{key}", same_release
                )
    elif isinstance(stated, list) and isinstance(found, list) and len(stated) == len(found):
        for index, (one, other) in enumerate(zip(stated, found, strict=True)):
            yield from _differences(one, other, f"{path}/{index}", same_release)
    elif not _agree(stated, found):
        yield f"{path}: the protocol has {stated!s:.80}, but its readings give {found!s:.80}"


def _agree(stated: Any, found: Any) -> bool:
    if isinstance(stated, float) and isinstance(found, float):
        return math.isclose(stated, found, abs_tol=1e-9)
    return bool(stated == found)
