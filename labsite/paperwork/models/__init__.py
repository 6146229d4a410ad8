from labsite.paperwork.models.hand_over import HandOver

__all__ = ["HandOver"]
