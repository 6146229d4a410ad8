"""Goes on with the work in a restored archive, inside that installation."""

import json

from labsite.accounts.models import Laboratory, User
from labsite.measurements.drafts import save_measurement
from protocols.models import Protocol
from protocols.pdf.making import render_pdf
from protocols.services import corrections, issuing, records, sign_off, submission
from protocols.state_register.export import export
from protocols.state_register.settings import save_settings
from tests.reading import bytes_of, pdf_text
from tests.state_register.reporting import complete, root_of, texts


def reported(engineer):
    """The state register's figures for the archive's sound power, and whether each is printed."""
    protocol = Protocol.objects.get(status="issued", method="sound_power")
    values = {"register_enabled": True, "register_address_id": 1}
    save_settings(User.objects.get(username="admin"), Laboratory.objects.get(), values)
    complete(protocol)
    figures = texts(root_of(export(engineer, [protocol.pk])), "FactValue")
    printed = pdf_text(bytes_of(protocol))
    return [each in printed for each in figures]


def carry_on():
    engineer, manager = (User.objects.get(username=name) for name in ("engineer", "manager"))

    def issued(protocol):
        issuing.issue(sign_off.approve(manager, protocol, "demo").pk)
        return Protocol.objects.get(pk=protocol.pk)

    of_noise = Protocol.objects.filter(status="issued", method="noise").order_by("id")
    old = next(each for each in of_noise if len(each.parts) == 1)
    waiting = issued(Protocol.objects.get(status="submitted"))
    old_record = render_pdf(records.record_html(old))
    measurement = corrections.amend(engineer, old, "Дополнено заключение").measurement
    save_measurement(engineer, measurement, {"other_attachments": "Уточнено по письму заказчика"})
    new = issued(submission.submit(engineer, measurement, old.language))
    old.refresh_from_db()
    protocols = [waiting, old, new]
    done = {
        "statuses": [each.status for each in protocols],
        "formats": [each.facts.format for each in protocols],
        "files": [each.pdf.name for each in protocols],
        "differences": [(each.old, each.new) for each in new.facts.amendment.differences],
        "records": [
            each[:5].decode() for each in (old_record, render_pdf(records.record_html(new)))
        ],
    }
    print(json.dumps(done | {"reported": reported(engineer)}))
