from labsite.accounts.models import User
from labsite.accounts.roles import STAFF, require_role
from labsite.audit.services import Values, refuse_move, save_record
from labsite.instruments.models import Calibration, Instrument


def save_instrument(
    actor: User, instrument: Instrument, values: Values, version: int | None = None
) -> Instrument:
    require_role(actor, STAFF)
    return save_record(actor, instrument, values, version)


def save_calibration(
    actor: User, calibration: Calibration, values: Values, version: int | None = None
) -> Calibration:
    require_role(actor, STAFF)
    refuse_move(calibration, values, "instrument")
    return save_record(actor, calibration, values, version)
