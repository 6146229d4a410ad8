"""A test's laboratory that reports to the register. Its numbers and ids are made up."""

import hashlib
from datetime import date
from pathlib import Path

from django.core.files.base import ContentFile
from lxml import etree

from labsite.accounts.models import Laboratory, User
from labsite.audit.services import save_record
from protocols.models import Protocol
from protocols.services.corrections import supersede
from protocols.services.submission import submit_parts
from protocols.state_register.settings import save_settings
from tests.factories import api_of

SCHEMA = Path(__file__).with_name("schema.xsd").read_bytes()
# By hand. 1·4 + 2·6 + 3·8 = 40, which is 7 modulo 11. 100000000001 is 11 × 9090909091.
INN, OGRN = "0000001237", "1000000000010"
# 1·6 + 2·8 = 22, so 0; then 1·4 + 2·6 + 0·8 = 16, so 5. 30000000000001 is 13 × 2307692307692 + 5.
PERSONS_INN, TRADERS_OGRN = "000000001205", "300000000000015"


class Reporting:
    def __init__(self, lab):
        self.lab, self.api = lab, api_of(lab.engineer)
        self.configure(register_enabled=True, register_schema=ContentFile(SCHEMA, "v4.xsd"))

    def configure(self, **values):
        return save_settings(self.lab.admin, Laboratory.objects.get(), values)

    def issue(self, *parts, language="ru", **values):
        """With a few bytes for its PDF, since rendering is slow and is tested elsewhere."""
        parts = parts or [self.lab.create_measurement()]
        protocol = self.lab.approve(submit_parts(self.lab.engineer, parts, language))
        content = f"%PDF-{protocol.number}".encode()
        name = protocol.pdf.storage.save(f"protocols/{protocol.pk}.pdf", ContentFile(content))
        issued = {"status": "issued", "pdf": name, "sha256": hashlib.sha256(content).hexdigest()}
        protocol = save_record(None, protocol, issued | values)
        if protocol.supersedes:
            supersede(protocol.supersedes, protocol)
        return protocol

    def ask(self, protocol):
        return self.api.get(f"/api/v1/protocols/{protocol.pk}/register/")

    def exported(self, protocol):
        return root_of(self.ask(protocol))[0]


def root_of(response):
    assert response.status_code == 200, response.content.decode()
    return etree.fromstring(response.getvalue())


def texts(element, path):
    return [each.text for each in element.iterfind(f".//{path}")]


def results(element):
    return dict(zip(texts(element, "UniqueIndicator"), texts(element, "FactValue"), strict=True))


def complete(protocol):
    """Enter all that its export needs."""
    save_record(None, protocol.client, {"tax_number": INN, "registration_number": OGRN})
    save_record(None, protocol.measurement.project, {"requested_on": date(2025, 3, 3)})
    for record in (*User.objects.staff(), *protocol.instruments.all()):
        save_record(None, record, {"register_id": 100 + record.pk})
    return Protocol.objects.get(pk=protocol.pk)
