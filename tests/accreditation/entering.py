from labsite.accreditation.models import Authorisation, ScopeEntry
from labsite.accreditation.services import save_authorisation, save_scope_entry


def enter_scope(lab, method="noise", **values):
    return save_scope_entry(lab.manager, ScopeEntry(), {"method": method, **values})


def authorise(lab, user, may="measure", method="noise", **values):
    values = {"user": user, "may": may, "method": method, **values}
    return save_authorisation(lab.manager, Authorisation(), values)
