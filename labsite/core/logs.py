import logging
import re

_SECRETS = re.compile(
    r"(?P<before>/set-up/|/verify/|/password/set/[^/\s]+/)[^/\s]+"  # links that are their own key
    r"|(?P<user>://[^:/@\s]*:)[^@\s]+(?=@)"
)


def without_secrets(text: str) -> str:
    return _SECRETS.sub(lambda match: f"{match['before'] or match['user']}***", text)


class Formatter(logging.Formatter):
    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return without_secrets(super().format(record))
