"""Makes this release's archive: the demo, and one of each thing that the demo lacks."""

import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.services.processes import Installation


def add_the_rest():
    import pyotp
    from django.core.files.base import ContentFile

    from labsite.accounts import tokens, two_factor
    from labsite.accounts.models import User
    from labsite.entry.services.attachments import save_attachment
    from labsite.importing.services.meter_files import add_files
    from labsite.measurements.models import Attachment, Measurement
    from protocols.models import Protocol
    from protocols.services import corrections, issuing, links, sign_off, signatures, submission
    from protocols.services.rechecking import recheck_all
    from protocols.state_register.export import export
    from tests.factories import encoded
    from tests.protocols.test_signatures import signature_of
    from tests.state_register.reporting import complete

    engineer, manager = (User.objects.get(username=name) for name in ("engineer", "manager"))
    tokens.create_token(engineer, "Пример")
    secret = pyotp.random_base32()
    two_factor.switch_on(engineer, secret, pyotp.TOTP(secret).now())
    draft = Measurement.objects.get(locked=False)
    add_files(engineer, draft, [ContentFile(b"LAeq\n40", "table.csv")])

    issued = Protocol.objects.filter(status="issued")
    corrections.withdraw(manager, issued.get(method="bare_floor"), "Пример отзыва")
    amended = issued.filter(method="noise").latest("id")
    measurement = corrections.amend(engineer, amended, "Добавлен снимок").measurement
    photo = {"original": ContentFile(encoded(), "photo.jpg")}
    save_attachment(engineer, Attachment(measurement=measurement), photo)
    new = sign_off.approve(manager, submission.submit(engineer, measurement), "demo")
    issuing.issue(new.pk)
    new.refresh_from_db()
    with tempfile.TemporaryDirectory() as folder, new.pdf.open("rb") as pdf:
        signature = ContentFile(signature_of(pdf.read(), Path(folder)), "a.sig")
    signatures.attach_signature(manager, new, signature)
    links.make_link(engineer, new)
    complete(new)
    export(engineer, [new.pk])
    recheck_all()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data_folder:
        installation = Installation(data_folder)
        installation.run("demo", "--password", "demo")
        installation.script("from tests.releases.make import add_the_rest; add_the_rest()")
        installation.run("backup", Path(__file__).parent / f"{version('labsite')}.zip")
