import socket

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile

from labsite.accounts.models import Laboratory
from labsite.audit.integrity import damaged_files, records_unlike_their_log
from protocols.state_register.schema import read_schema
from tests.factories import browser_of
from tests.state_register.reporting import SCHEMA, complete

OPENING = '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">'
WHOLE = OPENING + '{}<xs:element name="root"/></xs:schema>'
NAMING_ANOTHER_FILE = [
    WHOLE.format('<xs:include schemaLocation="ADDRESS"/>'),
    WHOLE.format('<xs:import namespace="urn:other" schemaLocation="ADDRESS"/>'),
    WHOLE.format('<xs:redefine schemaLocation="ADDRESS"/>'),
    '<!DOCTYPE xs:schema SYSTEM "ADDRESS">' + WHOLE.format(""),
    '<!DOCTYPE xs:schema [<!ENTITY e SYSTEM "ADDRESS">]>' + WHOLE.format("&e;"),
    '<!DOCTYPE xs:schema [<!ENTITY % e SYSTEM "ADDRESS"> %e;]>' + WHOLE.format(""),
]


@pytest.mark.parametrize("text", NAMING_ANOTHER_FILE)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_nothing_that_a_schema_names_is_opened(text, encoding, tmp_path):
    """The other file is malformed, so reading it would give another refusal."""
    (other := tmp_path / "other.xsd").write_text("<unclosed")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        for address in (other.as_uri(), f"http://127.0.0.1:{listener.getsockname()[1]}/other.xsd"):
            with pytest.raises(ValidationError, match="one whole file"):
                read_schema(text.replace("ADDRESS", address).encode(encoding))
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_a_file_that_is_no_such_schema_is_refused_and_the_old_one_stays(lab, reporting):
    admin, stored = browser_of(lab.admin), Laboratory.objects.get().register_schema.name
    usual = {"register_enabled": "on", "register_days": 5}
    for content, words in (
        (b"%PDF-1.7", "not an XML schema"),
        (b"<root><protocol/></root>", "not an XML schema"),
        (f"{OPENING}</xs:schema>".encode(), "no element"),
        (SCHEMA + b" " * 2**20, "larger than 1 MB"),
    ):
        page = admin.post(
            "/laboratory/register/", usual | {"register_schema": ContentFile(content, "a.xsd")}
        )
        assert words in page.context["form"].errors["register_schema"][0]
    assert "1 January 2027" in page.text
    assert "tried against the portal" in page.text
    admin.post("/laboratory/register/", usual)
    assert Laboratory.objects.get().register_schema.name == stored
    admin.post("/laboratory/register/", usual | {"without_schema": "on"})
    assert not Laboratory.objects.get().register_schema


def test_every_export_is_validated_and_a_lost_schema_stops_it(reporting):
    first, second = (complete(reporting.issue()) for _each in range(2))

    def upload(old, new):
        return reporting.configure(register_schema=ContentFile(SCHEMA.replace(old, new), "a.xsd"))

    upload(b'name="FactValue" type="xs:string"', b'name="FactValue" type="xs:float"')
    assert "FactValue" in reporting.ask(first).json()["register_schema"][0]
    stored = upload(b'maxOccurs="100"', b'maxOccurs="1"').register_schema
    assert reporting.ask(first).status_code == 200
    both = reporting.api.get("/api/v1/protocols/register/", {"protocol": [first.pk, second.pk]})
    assert "'protocol'" in both.json()["register_schema"][0]

    assert [*damaged_files(), *records_unlike_their_log()] == []
    stored.storage.delete(stored.name)
    assert "Upload it again" in reporting.ask(first).json()["register_schema"][0]
    assert stored.name in next(damaged_files())
