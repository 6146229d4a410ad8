from labsite.paperwork.models.hand_over import HandOver
from labsite.paperwork.models.paper_codes import Paper, PaperCodes

__all__ = ["HandOver", "Paper", "PaperCodes"]
