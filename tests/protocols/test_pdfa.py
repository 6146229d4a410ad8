"""What can be held of PDF/A-3b without veraPDF, which `scripts/check-pdfa` runs."""

import hashlib
import json
from io import BytesIO

import pytest
from lxml import etree
from pypdf import PdfReader

from protocols.pdf import long_documents
from protocols.pdf.making import render_pdf
from tests.protocols.pdfa_samples import with_every_picture
from tests.reading import bytes_of, pdf_text

PDFA = "{http://www.aiim.org/pdfa/ns/id/}"


def metadata_of(reader):
    return etree.fromstring(reader.root_object["/Metadata"].get_data())


@pytest.mark.parametrize("piece_size", [long_documents.PIECE_SIZE, 60])
def test_a_sealed_protocol_is_archival(lab, monkeypatch, piece_size):
    monkeypatch.setattr(long_documents, "PIECE_SIZE", piece_size)
    protocol = lab.issue(with_every_picture(lab))
    reader = PdfReader(BytesIO(bytes_of(protocol)))
    catalogue, resources = reader.root_object, reader.pages[0]["/Resources"]

    identity = metadata_of(reader).find(f".//*[@{PDFA}part]")
    assert (identity.get(f"{PDFA}part"), identity.get(f"{PDFA}conformance")) == ("3", "B")
    assert len(reader.trailer["/ID"]) == 2
    (intent,) = catalogue["/OutputIntents"]
    assert (intent["/S"], intent["/DestOutputProfile"]["/N"]) == ("/GTS_PDFA1", 3)

    (associated,) = (each.get_object() for each in catalogue["/AF"])
    assert (associated["/UF"], associated["/AFRelationship"]) == ("snapshot.json", "/Source")
    file = associated["/EF"]["/F"]
    assert file["/Subtype"] == "/application/json"
    assert file["/Params"]["/CheckSum"].original_bytes == hashlib.md5(file.get_data()).digest()
    assert json.loads(file.get_data())["result"] == protocol.facts.result

    drawn = [each.get_object() for each in resources["/XObject"].values()]
    pictures = [each for each in drawn if each["/Subtype"] == "/Image"]
    assert len(pictures) == 4  # the logo, two photos and a page; the others repeat these
    assert {each["/ColorSpace"] for each in pictures} == {"/DeviceRGB"}
    masks = [each["/SMask"] for each in pictures if "/SMask" in each]
    assert masks
    assert not any("/Interpolate" in each for each in (*pictures, *masks))

    # The link and the seal's own field: both must be marked to be printed.
    annotations = [each.get_object() for each in reader.pages[0]["/Annots"]]
    assert {each["/Subtype"]: each["/F"] & 4 for each in annotations} == {"/Link": 4, "/Widget": 4}


@pytest.mark.parametrize("markup", ["<p>{}</p>", '<svg height="30"><text y="20">{}</text></svg>'])
def test_a_character_that_no_font_has_is_printed_as_its_code(markup):
    unassigned = "\U000d0001"
    assert pdf_text(render_pdf(markup.format(f"Дом{unassigned}5"))) == "Дом[U+D0001]5"


def test_control_characters_do_not_break_the_metadata():
    html = '<title>Дом\x07 \u202e5\uffff</title><meta name="author" content="Звук\x1b">'
    reader = PdfReader(BytesIO(render_pdf(html)))
    assert (reader.metadata.title, reader.metadata.author) == ("Дом 5", "Звук")
    assert list(metadata_of(reader).itertext("{*}li", with_tail=False)) == ["Дом 5", "Звук"]
