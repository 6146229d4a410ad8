"""A document laid out in pieces is the same as one laid out whole."""

import json
from io import BytesIO

import numpy as np
import pypdfium2
import pytest
from pypdf import PdfReader

from protocols.pdf import long_documents
from protocols.pdf.making import render_pdf
from protocols.printing.printout import Printout
from protocols.sealing.verification import open_sealed
from protocols.services.submission import submit_parts
from tests.protocols.test_noise_protocol import steady
from tests.reading import bytes_of, pdf_pages


@pytest.fixture
def pieces(monkeypatch):
    """Sets the size of a piece, and gives the list of where each one began."""
    starts, piece_of = [], long_documents.piece_of

    def noting(blocks, start, end):
        starts.append(start)
        return piece_of(blocks, start, end)

    def of_size(size):
        monkeypatch.setattr(long_documents, "PIECE_SIZE", size)
        monkeypatch.setattr(long_documents, "piece_of", noting)
        return starts

    return of_size


def outline(reader, items=None):
    return [
        outline(reader, each)
        if isinstance(each, list)
        else (each.title, reader.get_destination_page_number(each))
        for each in (reader.outline if items is None else items)
    ]


def pixels(pdf):
    return [np.asarray(page.render(scale=0.5).to_pil()) for page in pypdfium2.PdfDocument(pdf)]


def test_no_row_is_lost_or_doubled_at_a_joint(pieces):
    rows = "".join(f"<tr><td>row{number}.</td></tr>" for number in range(120))
    words = " ".join(f"word{number}." for number in range(900))  # over more than a page
    table = f"<table><thead><tr><th>Head</th></tr></thead>{rows}</table>"
    html = f"<style>@page {{ size: A5 }}</style><article>{table}<p>{words}</p>{table}</article>"
    whole = pdf_pages(render_pdf(html))
    starts = pieces(40)
    pages = pdf_pages(render_pdf(html))
    assert len(set(starts)) > 4
    printed = [each for each in " ".join(pages).split() if each != "Head"]
    numbered = [f"row{number}." for number in range(120)]
    assert printed == [*numbered, *words.split(), *numbered]
    assert all("Head" in page for page in pages if "row" in page)
    assert pages == whole


def test_pieces_keep_the_footers_items_pictures_bookmarks_link_and_seal(lab, pieces):
    project = lab.create_project()
    for _point in range(3):
        lab.create_point(project)
    measurement = steady(lab, project)
    lab.attach(measurement)
    starts = pieces(300)
    protocol = lab.issue(measurement)
    assert len(set(starts)) > 2
    pieces(10**6)
    joined, whole = bytes_of(protocol), render_pdf(Printout.of(protocol).document())

    assert pdf_pages(joined) == pdf_pages(whole)
    for one, other in zip(pixels(joined), pixels(whole), strict=True):
        assert np.abs(one.astype(int) - other).mean() < 0.5
    reader = PdfReader(BytesIO(joined))
    assert outline(reader) == outline(PdfReader(BytesIO(whole))) != []
    link = reader.pages[0]["/Annots"][0].get_object()["/A"]["/URI"]
    assert link.endswith(protocol.verification_path)
    assert protocol.number in reader.metadata.title
    assert json.loads(reader.attachments["snapshot.json"][0])["result"] == protocol.facts.result
    assert open_sealed(joined).facts.approval.number == protocol.number


def test_a_long_draft_is_marked_on_every_page(lab, pieces):
    html = Printout.of(submit_parts(lab.engineer, [steady(lab)])).document()
    whole = render_pdf(html)
    starts = pieces(150)
    joined = render_pdf(html)
    assert len(set(starts)) > 1
    assert pdf_pages(joined) == pdf_pages(whole)


def test_pieces_keep_landscape_pages_and_a_number_at_the_head(pieces):
    rows = "".join(f"<tr><td>row{number}.</td></tr>" for number in range(70))
    table = f'<table style="border-spacing: 0">{rows}</table>'
    html = f"""<link rel="stylesheet" href="asset:print.css"><body class="numbered-at-the-head">
        <div class="running-number">Number</div>
        <article>{table}<section class="landscape">{table}</section>{table}</article>"""
    whole = render_pdf(html)
    starts = pieces(60)
    joined = render_pdf(html)
    assert len(set(starts)) > 2
    assert pdf_pages(joined) == pdf_pages(whole)
    assert all(page.startswith("Number") for page in pdf_pages(joined))
    assert len({each.shape for each in pixels(joined)}) == 2
    for one, other in zip(pixels(joined), pixels(whole), strict=True):
        assert np.abs(one.astype(int) - other).mean() < 0.5


def test_a_short_protocol_is_one_piece(lab, pieces):
    starts = pieces(long_documents.PIECE_SIZE)
    lab.issue(steady(lab))
    assert starts == []


def test_equal_labels_of_charts_are_stored_once_and_each_keeps_its_look(pieces):
    def chart(colour, label):
        text = f'<text x="90" y="50" font-size="40" text-anchor="middle">{label}</text>'
        return f'<p><svg width="200" height="300" fill="{colour}">{text}</svg></p>'

    charts = [chart(colour, label) for colour in ("red", "blue") for label in ("63", "125")]
    html = f"<style>body, p {{ margin: 0 }}</style><article>{''.join(charts * 3)}</article>"
    whole = render_pdf(html)
    pieces(9)
    joined = render_pdf(html)
    assert len(PdfReader(BytesIO(joined)).pages[0]["/Resources"]["/XObject"]) <= len(charts)
    for one, other in zip(pixels(joined), pixels(whole), strict=True):
        assert np.array_equal(one, other)
