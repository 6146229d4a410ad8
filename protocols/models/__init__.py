from protocols.models.protocol import WITHOUT_PDF, Protocol, Status
from protocols.models.recheck import Recheck
from protocols.models.signature import Signature

__all__ = ["WITHOUT_PDF", "Protocol", "Recheck", "Signature", "Status"]
