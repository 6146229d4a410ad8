from io import BytesIO

from django.core.files.base import ContentFile
from pypdf import PdfReader

from protocols.services.corrections import amend, withdraw
from tests.factories import api_of, browser_of
from tests.reading import bytes_of, page_text, qr_codes_in


def public_text(protocol, **upload):
    visitor = browser_of(None)
    ask = visitor.post if upload else visitor.get
    return page_text(ask(protocol.verification_path, upload))


def test_the_qr_code_leads_to_a_page_with_no_client_and_no_results(lab, settings):
    settings.SITE_URL = "https://lab.example.org"
    protocol = lab.issue(lab.create_measurement(limits=[lab.create_limit()]))
    url = (
        api_of(lab.client_user).get(f"/api/v1/protocols/{protocol.pk}/").json()["verification_url"]
    )
    assert url == f"https://lab.example.org/verify/{protocol.token}/"
    assert len(protocol.token) >= 22
    assert qr_codes_in(bytes_of(protocol)) == [url]
    assert url in str(PdfReader(BytesIO(bytes_of(protocol))).pages[0]["/Annots"][0].get_object())

    text = public_text(protocol)
    for shown in ("Лаборатория", protocol.number, f"{protocol.issue_date:%d.%m.%Y}", "Valid"):
        assert shown in text
    for hidden in ("Заказчик", "Улица", "36.4", "limit"):
        assert hidden not in text
    assert browser_of(None).get(f"/verify/{'a' * 22}/").status_code == 404
    assert browser_of(None).get(lab.approve().verification_path).status_code == 404


def test_it_tells_the_issued_file_from_any_other(lab):
    protocol = lab.issue()
    pdf = bytes_of(protocol)
    assert "byte for byte" in public_text(protocol, chosen=ContentFile(pdf, "a.pdf"))
    for other in (pdf + b" ", b""):
        assert "is not the one" in public_text(protocol, chosen=ContentFile(other, "a.pdf"))


def test_it_shows_a_replacement_and_a_withdrawal_without_their_reasons(lab):
    old = lab.issue()
    new = lab.issue(amend(lab.engineer, old, "Тайная причина").measurement)
    withdraw(lab.manager, new, "Тайная причина")
    assert f"Replaced by № {new.number}" in public_text(old)
    assert "Withdrawn on" in public_text(new)
    for word in ("Тайная", "Valid"):
        assert word not in public_text(old) + public_text(new)
