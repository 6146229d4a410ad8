"""Sends made-up protocols as the page does."""

from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

from django.core.files.uploadedfile import SimpleUploadedFile

PAGE = "/protocols/move-in/"


def pdf(mark):
    return f"%PDF-1.4\n% made up: {mark}\n%%EOF\n".encode()


def zipped(files, method=ZIP_DEFLATED):
    """`files` gives each one's bytes by its path, or is only the paths of PDFs."""
    with ZipFile(content := BytesIO(), "w", method) as archive:
        for path in files:
            archive.writestr(path, files[path] if isinstance(files, dict) else pdf(path))
    return content.getvalue()


def check(browser, table="", archive=None, **answers):
    if archive is not None:
        answers["pdfs"] = SimpleUploadedFile("old.zip", archive)
    return browser.post(PAGE, {"table": table, "check": "", **answers}).context["form"]


def answers_of(form):
    """What the page with this preview sends back, which has no files."""
    kept = form["kept"].value() or ""
    return {"table": form["table"].value(), "kept": kept, "previewed": form.preview.digest}


def move_in(browser, table="", archive=None, **answers):
    form = check(browser, table, archive, **answers)
    assert form.preview, form.errors
    return browser.post(PAGE, answers_of(form))


def column(form, heading):
    place = form.preview.headings.index(heading)
    return [row.cells[place].text for row in form.preview.rows]
