"""What passes for a reason. It cannot judge the sense, only that someone wrote words."""

_FEWEST_LETTERS = 3  # different ones, as in "Шум"
_KEYS_IN_A_ROW = (
    "qwertyuiop asdfghjkl zxcvbnm abcdefgh xyz йцукенгшщзхъ фывапролджэ ячсмитьбю абвгд"
)
_PLACEHOLDERS = {"нет", "тест", "none", "null", "test"}


def has_words(reason: str) -> bool:
    letters = "".join(filter(str.isalpha, reason.casefold()))
    different = "".join(dict.fromkeys(letters))
    return (
        len(different) >= _FEWEST_LETTERS
        and different not in _KEYS_IN_A_ROW
        and letters not in _PLACEHOLDERS
    )
