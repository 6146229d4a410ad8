"""PostgreSQL keeps a JSON object's keys in an order of its own, which must not show in print."""

PRINT_BOTH_WAYS = """
from protocols.models import Protocol
from protocols.printing.printout import Printout
from protocols.snapshot import Snapshot

def backwards(node):
    if isinstance(node, dict):
        return {key: backwards(node[key]) for key in reversed(node)}
    return [backwards(each) for each in node] if isinstance(node, list) else node

for protocol in Protocol.objects.all():
    reordered = Printout(Snapshot.model_validate(backwards(protocol.snapshot)))
    print(protocol.pk, Printout(protocol.facts).html() == reordered.html())
"""


def test_every_demo_protocol_prints_the_same_with_its_keys_reversed(loaded_demo):
    is_same = dict(line.split() for line in loaded_demo.script(PRINT_BOTH_WAYS).splitlines())
    assert len(is_same) >= 8
    assert [protocol for protocol, same in is_same.items() if same != "True"] == []
