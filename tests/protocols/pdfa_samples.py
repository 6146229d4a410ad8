"""Writes sealed PDFs of every kind for veraPDF: `python -m tests.protocols.pdfa_samples FOLDER`.

The functions run inside an installation, so they import the product only there.
"""

import sys
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.services.processes import Installation

ODD_TEXT = "Бел\x07ый \u202eдом, שלום عالم 12, 北京 👍 \ue000\ufeff\uffff"


def write_the_demos(folder):
    """Each protocol as it was issued, and again in every layout and language."""
    from labsite.accounts.seals import seal_in_force
    from protocols.models import WITHOUT_PDF, Protocol
    from protocols.models.protocol import LAYOUTS
    from protocols.pdf.making import sealed_pdf
    from tests.reading import bytes_of

    for issued in Protocol.objects.exclude(status__in=WITHOUT_PDF):
        name = f"{issued.pk}-{issued.method}"
        Path(folder, f"{name}.pdf").write_bytes(bytes_of(issued))
        for layout, language in product(LAYOUTS, ("ru", "en")):
            protocol = Protocol.objects.get(pk=issued.pk)
            protocol.snapshot |= {"layout": layout, "language": language}
            pdf = sealed_pdf(protocol, seal_in_force())
            Path(folder, f"{name}-{layout}-{language}.pdf").write_bytes(pdf)


def with_every_picture(lab):
    """A measurement with a logo, a plan, photos and an attached PDF, as awkward as they come."""
    from django.core.files.base import ContentFile
    from PIL import Image

    from tests.factories import encoded

    clear = encoded(Image.new("RGBA", (90, 60), (200, 0, 0, 120)), "PNG")
    cmyk = Image.new("CMYK", (90, 60), (200, 0, 80, 10))
    lab.configure(logo=ContentFile(clear, "logo.png"))
    measurement = lab.create_measurement()
    plan = lab.create_plan(measurement.project, original=ContentFile(clear, "plan.png"))
    lab.mark(plan, point=measurement.points.get())
    lab.attach(measurement, clear, "clear.png")
    lab.attach(measurement, encoded(cmyk), "cmyk.jpg")
    lab.attach(measurement, encoded(cmyk, "PDF", save_all=True, append_images=[cmyk]), "act.pdf")
    return measurement


def write_the_awkward(lab, folder):
    """Pictures and odd text, laid out whole and in pieces, under each of the seal's algorithms.

    The second algorithm comes with a laboratory's own form, which has landscape pages.
    """
    from labsite.accounts.seals import import_seal
    from protocols.pdf import long_documents
    from tests.protocols.own_forms import create_form
    from tests.protocols.test_seal import own_pkcs12
    from tests.reading import bytes_of

    lab.configure(name=ODD_TEXT)
    sizes = {"whole": long_documents.PIECE_SIZE, "pieces": 60}
    for algorithm in ("ecdsa", "rsa"):
        if algorithm == "rsa":
            import_seal(lab.admin, own_pkcs12(), "пароль")
            create_form(lab, "short", default=True, landscape=True)
        for name, size in sizes.items():
            long_documents.PIECE_SIZE = size
            protocol = lab.issue(lab.change(with_every_picture(lab), sources=ODD_TEXT))
            Path(folder, f"awkward-{algorithm}-{name}.pdf").write_bytes(bytes_of(protocol))


def main(folder):
    imports = "from tests.protocols.pdfa_samples import *\n"
    with TemporaryDirectory() as small, TemporaryDirectory() as demo:
        Installation(small).set_up(f"{imports}write_the_awkward(lab, {folder!r})")
        Installation(demo).run("demo")
        Installation(demo).script(f"{imports}write_the_demos({folder!r})")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()))
