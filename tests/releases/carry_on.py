"""Goes on with the work in a restored archive, inside that installation."""

import json

from labsite.accounts.models import User
from labsite.measurements.drafts import save_measurement
from protocols.models import Protocol
from protocols.services import corrections, issuing, records, sign_off, submission


def carry_on():
    engineer, manager = (User.objects.get(username=name) for name in ("engineer", "manager"))

    def issued(protocol):
        issuing.issue(sign_off.approve(manager, protocol, "demo").pk)
        return Protocol.objects.get(pk=protocol.pk)

    old = Protocol.objects.filter(status="issued", method="noise").earliest("id")
    waiting = issued(Protocol.objects.get(status="submitted"))
    old_record = records.record_response(old)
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
            each.content[:5].decode() for each in (old_record, records.record_response(new))
        ],
    }
    print(json.dumps(done))
