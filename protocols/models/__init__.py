from protocols.models.external import ExternalProtocol
from protocols.models.form import ProtocolForm
from protocols.models.fragment import Fragment
from protocols.models.link import Link
from protocols.models.protocol import WITHOUT_PDF, Protocol, Status
from protocols.models.recheck import Recheck, Review
from protocols.models.signature import Signature
from protocols.models.state_register import Filing, RegisterTerm

AnyProtocol = Protocol | ExternalProtocol

__all__ = [
    "WITHOUT_PDF",
    "AnyProtocol",
    "ExternalProtocol",
    "Filing",
    "Fragment",
    "Link",
    "Protocol",
    "ProtocolForm",
    "Recheck",
    "RegisterTerm",
    "Review",
    "Signature",
    "Status",
]
