"""The one reader of numbers that people type."""

import re

_NUMBER = re.compile(r"[+-]?([0-9]{1,15}([.,][0-9]{0,20})?|[.,][0-9]{1,20})")
_GROUPED_THOUSANDS = re.compile(r"[+-]?[0-9]{1,3}(\s[0-9]{3})+([.,][0-9]*)?")
_SPACE_BY_A_MARK = re.compile(r"\s*([+,.-])\s*")
_LONGEST = 200
_DASHES = str.maketrans("−–—", "---")


def parse_number(text: str) -> float:
    """Read `45,3`, `45.3`, `−2` or `1 250`. Raise ValueError for `nan`, `1.2.3` or `45 3`."""
    if len(text.strip()) > _LONGEST:  # the search for spaces takes the square of their length
        raise ValueError("Too long to be a number")
    tidy = _SPACE_BY_A_MARK.sub(r"\1", text.translate(_DASHES).strip())
    if _GROUPED_THOUSANDS.fullmatch(tidy):
        tidy = "".join(tidy.split())
    if not _NUMBER.fullmatch(tidy):
        raise ValueError(f"{text!r} is not a number")
    return float(tidy.replace(",", "."))
