"""Filling in a form as a browser would: what it shows, with some answers changed."""

from datetime import datetime

from tests.factories import browser_of


def _sent(value):
    if isinstance(value, list):
        return [getattr(each, "pk", each) for each in value]
    return f"{value:%Y-%m-%dT%H:%M}" if isinstance(value, datetime) else value


def shown_answers(lab, path):
    form = browser_of(lab.engineer).get(path).context["form"]
    values = {each.name: each.value() for each in form}
    return {name: value for name, value in values.items() if value not in (None, False)}


def send(lab, path, changes, shown=None):
    answers = (shown or shown_answers(lab, path)) | changes
    sent = {name: _sent(value) for name, value in answers.items()}
    return browser_of(lab.engineer).post(path, sent, follow=True)


def details_of(measurement):
    return f"/measurements/{measurement.pk}/details/"


def new_in(project, method="noise"):
    return f"/projects/{project.pk}/measure/{method}/"
