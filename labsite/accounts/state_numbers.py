"""The check digits of ИНН, ОГРН and ОГРНИП."""

import re

_INN_WEIGHTS = (3, 7, 2, 4, 10, 3, 5, 9, 4, 6, 8)  # a shorter number takes the last of them


def _inn_digit(digits: str) -> str:
    weights = _INN_WEIGHTS[-len(digits) :]
    total = sum(weight * int(digit) for weight, digit in zip(weights, digits, strict=True))
    return str(total % 11 % 10)


def digits_of(number: str) -> str:
    """The number as the register takes it, without the spaces that it was typed with."""
    return "".join(number.split())


def is_inn(number: str) -> bool:
    """An organisation's has ten digits, of which the last checks; a person's twelve, and two."""
    digits = digits_of(number)
    if not re.fullmatch("[0-9]{10}|[0-9]{12}", digits):
        return False
    checking = (9,) if len(digits) == 10 else (10, 11)
    return all(digits[place] == _inn_digit(digits[:place]) for place in checking)


def is_ogrn(number: str) -> bool:
    """An organisation's has thirteen digits, and a sole trader's fifteen."""
    digits = digits_of(number)
    if not re.fullmatch("[1-9]([0-9]{12}|[0-9]{14})", digits):
        return False
    return int(digits[:-1]) % (len(digits) - 2) % 10 == int(digits[-1])
