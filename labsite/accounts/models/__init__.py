from labsite.accounts.models.client import Client
from labsite.accounts.models.credentials import ApiToken, SecondFactor
from labsite.accounts.models.laboratory import Laboratory, Seal
from labsite.accounts.models.letter import Letter, ReaderLanguage
from labsite.accounts.models.series import Numbering, NumberSeries
from labsite.accounts.models.user import User

__all__ = [
    "ApiToken",
    "Client",
    "Laboratory",
    "Letter",
    "NumberSeries",
    "Numbering",
    "ReaderLanguage",
    "Seal",
    "SecondFactor",
    "User",
]
