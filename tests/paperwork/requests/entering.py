from labsite.measurements.models import ClientRequest
from labsite.paperwork.requests.services import save_request


def enter_request(lab, project=None, **values):
    values = {"project": project or lab.create_project(), **values}
    return save_request(lab.engineer, ClientRequest(), values)
