"""Prints a restored archive's protocols as this release does, inside that installation."""

import re

from protocols.models import Protocol
from protocols.printing.printout import Printout
from tests.reading import bytes_of, page_text, pdf_text, squeezed

FIGURE = re.compile(r"\d+,\d+")


def own_words(facts):
    yield from (facts.laboratory.name, facts.laboratory.accreditation_number, facts.client.name)
    yield from (facts.project.name, facts.project.address, facts.project.purpose)
    for part in facts.parts:
        typed = part.measurement
        yield from (typed.place, typed.sources, typed.conditions, typed.client_data)
        yield from (typed.conclusion, typed.other_attachments, *part.reasons.values())
        yield from (person.full_name for person in part.staff)
        yield from (each.serial for each in part.instruments)
        yield from (limit.source for limit in part.limits)


def lost():
    """What an issued PDF has and today's print lacks. A column of zeros is now said in words."""
    for protocol in Protocol.objects.exclude(sha256=""):
        then = pdf_text(bytes_of(protocol))
        now = page_text(Printout.of(protocol).html().replace("<br>", " "))
        yield from set(FIGURE.findall(then)) - {"0,0", *FIGURE.findall(now)}
        words = map(squeezed, own_words(protocol.facts))
        yield from (each for each in words if each in then and each not in now)
