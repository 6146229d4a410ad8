import json
import subprocess
from datetime import timedelta
from io import BytesIO, StringIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.utils import timezone
from pypdf import PdfReader, PdfWriter

from labsite.accounts.models import Seal
from labsite.accounts.seals import generate_seal, key_path
from protocols.pdf.making import render_pdf
from protocols.sealing.seal import SealError, certificates_in, seal
from protocols.sealing.verification import open_sealed
from tests.factories import browser_of
from tests.reading import bytes_of, page_text
from tests.services.processes import Installation


@pytest.fixture
def verify(tmp_path):
    def run(pdf, *options):
        (tmp_path / "protocol.pdf").write_bytes(pdf)
        call_command("verify", tmp_path / "protocol.pdf", *options, stdout=(output := StringIO()))
        return output.getvalue()

    return run


def attachment_of(pdf):
    return json.loads(PdfReader(BytesIO(pdf)).attachments["snapshot.json"][0])


def sealed_anew(snapshot):
    """What someone who holds the laboratory's key could make."""
    key = Seal.objects.first()
    pdf = render_pdf("<p>Протокол</p>", {"snapshot.json": json.dumps(snapshot).encode()})
    return seal(pdf, key_path(key.fingerprint).read_bytes(), certificates_in(key.chain.encode()))


def pdfsig(pdf, folder):
    (folder / "second.pdf").write_bytes(pdf)
    checked = subprocess.run(["pdfsig", "-nocert", "second.pdf"], cwd=folder, capture_output=True)
    return checked.stdout.decode()


def own_pkcs12(days=100):
    """A key certified by an authority, with that authority's certificate."""
    authority, key = (rsa.generate_private_key(65537, 2048) for _key in range(2))
    names = [x509.Name.from_rfc4514_string(f"CN={name}") for name in ("Центр", "Печать")]
    top, own = (
        x509.CertificateBuilder(names[0], name, holder.public_key(), 7 + index)
        .not_valid_before(timezone.now() - timedelta(days=200))
        .not_valid_after(timezone.now() + timedelta(days=days))
        .sign(authority, hashes.SHA256())
        for index, (name, holder) in enumerate(zip(names, (authority, key), strict=True))
    )
    lock = serialization.BestAvailableEncryption("пароль".encode())
    return ContentFile(pkcs12.serialize_key_and_certificates(b"", key, own, [top], lock), "a.p12")


def import_key(lab, file, password="пароль"):
    sent = {"file": file, "password": password}
    return page_text(browser_of(lab.admin).post("/laboratory/seals/", sent, follow=True))


def test_an_issued_pdf_carries_its_snapshot_and_verifies(lab, verify, tmp_path):
    protocol = lab.issue()
    pdf = bytes_of(protocol)
    attached = attachment_of(pdf)
    assert attached.pop("approval")["number"] == protocol.number
    assert attached == protocol.snapshot
    assert Seal.objects.get().fingerprint in verify(pdf)
    assert "Organization: Лаборатория" in verify(pdf)
    for line in ("ETSI.CAdES.detached", "Total document signed", "Signature is Valid"):
        assert line in pdfsig(pdf, tmp_path)
    assert "Signature is Valid" not in pdfsig(pdf[:900] + b"?" + pdf[901:], tmp_path)


@pytest.mark.parametrize("own_key", [False, True])
def test_one_changed_byte_fails_wherever_it_is(lab, own_key):
    if own_key:
        import_key(lab, own_pkcs12())
    pdf = sealed_anew(attachment_of(bytes_of(lab.issue())))
    open_sealed(pdf)
    start = pdf.rindex(b"/Contents <") + len(b"/Contents ")
    end = pdf.index(b">", start)
    padding = start + len(pdf[start:end].rstrip(b"0"))
    # The seal itself is outside what it signs, so most of the changes go there.
    places = [*range(0, len(pdf), 997), *range(start, padding, 23 if own_key else 2), end - 1]
    for place in places:
        other = b"1" if pdf[place] != ord("1") else b"2"
        with pytest.raises(SealError):
            open_sealed(pdf[:place] + other + pdf[place + 1 :])
    with pytest.raises(SealError):
        open_sealed(pdf[:start] + pdf[start:end].lower() + pdf[end:])


def test_anything_appended_or_cut_fails(lab, verify):
    pdf = bytes_of(lab.issue())
    revision = PdfWriter(BytesIO(pdf), incremental=True)
    revision.add_metadata({"/Title": "Другой"})
    revision.write(revised := BytesIO())
    for changed in (pdf + b"\n", revised.getvalue(), pdf[:-1]):
        with pytest.raises(CommandError, match="added to the file, or cut"):
            verify(changed)
    with pytest.raises(CommandError, match="has no seal"):
        verify(render_pdf("<p>Проект</p>"))
    with pytest.raises(CommandError, match="damaged"):
        verify(b"")


def test_a_changed_result_or_reading_fails_even_under_a_good_seal(lab, verify):
    text = json.dumps(attachment_of(bytes_of(lab.issue())))
    assert "36.4" in text
    with pytest.raises(CommandError, match=r"has 33\.4, but its readings give 36\.4"):
        verify(sealed_anew(json.loads(text.replace("36.4", "33.4"))))
    snapshot = json.loads(text)
    snapshot["document"]["points"][0]["periods"][0]["readings"][0]["LAeq"] = 45.0
    with pytest.raises(CommandError, match="do not follow"):
        verify(sealed_anew(snapshot))


def test_a_given_certificate_can_be_required(lab, verify, tmp_path):
    protocol = lab.issue()
    for name, key in (("own", protocol.seal), ("other", generate_seal(lab.admin))):
        (tmp_path / name).write_bytes(browser_of(None).get(f"/seals/{key.fingerprint}.pem").content)
    assert "intact" in verify(bytes_of(protocol), "--certificate", tmp_path / "own")
    with pytest.raises(CommandError, match="the seal is not that of"):
        verify(bytes_of(protocol), "--certificate", tmp_path / "other")
    with pytest.raises(CommandError, match="is no certificate"):
        verify(bytes_of(protocol), "--certificate", tmp_path / "protocol.pdf")


def test_the_laboratorys_own_key(lab, verify, tmp_path):
    assert "password is wrong" in import_key(lab, own_pkcs12(), "другой")
    assert "not valid today" in import_key(lab, own_pkcs12(days=-1))
    assert "sealed with this key" in import_key(lab, own_pkcs12())
    pdf = bytes_of(lab.issue())
    assert "Печать" in verify(pdf)
    assert "Signature is Valid" in pdfsig(pdf, tmp_path)
    assert key_path(Seal.objects.first().fingerprint).stat().st_mode & 0o077 == 0


def test_every_demo_protocol_verifies(loaded_demo, verify, tmp_path):
    files = sorted(loaded_demo.folder.glob("files/protocols/*/*.pdf"))
    assert len(files) >= 8
    for file in files:
        assert "every result follows" in verify(file.read_bytes())
    finished = Installation(tmp_path / "none").run("verify", files[0])
    assert (finished.stderr, (tmp_path / "none").exists()) == ("", False)


def test_a_protocol_of_another_release_verifies_though_this_one_checks_and_gives_more(lab, verify):
    lab.configure(name="Лаборатория 🔊 שקט")
    generate_seal(lab.admin)
    snapshot = attachment_of(bytes_of(lab.issue()))
    del snapshot["result"]["verdict"]
    snapshot["result"]["findings"].append({"code": "retired_check"})
    with pytest.raises(CommandError, match="do not follow"):
        verify(sealed_anew(snapshot))
    assert "every result follows" in verify(sealed_anew(snapshot | {"software_version": "0.0.1"}))
