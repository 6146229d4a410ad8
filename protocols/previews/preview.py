"""What a request asks to see."""

from collections.abc import Callable
from dataclasses import dataclass, field

from protocols.pdf.length import Length
from protocols.printing.printout import Printout
from protocols.snapshot import Snapshot


@dataclass(frozen=True)
class Preview:
    """A long one's `html` is pickled for a child process, and should leave the reading to it."""

    name: str  # of the file, without `.pdf`
    html: Callable[[], str]
    length: Length = field(default_factory=Length)
    is_attachment: bool = False


def draft_html(facts: Snapshot) -> str:
    """Print it with no number and marked as a draft, whatever has happened to it since."""
    return Printout(facts).document()
