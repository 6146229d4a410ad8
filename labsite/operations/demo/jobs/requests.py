"""A made-up request that has just come in, and a protocol that was made elsewhere."""

from django.core.files.base import ContentFile

from labsite.operations.demo.laboratory import DemoLaboratory
from protocols.external.services import save_external
from protocols.models import ExternalProtocol
from protocols.pdf.making import render_pdf

_SCHOOL = "г. Примерск, Школьная ул., д. 2"
_LIGHTING = "Освещённость в учебных кабинетах"


def load(lab: DemoLaboratory) -> None:
    project = lab.project(
        lab.client, name="Школа № 1", address=_SCHOOL, purpose="Приёмка здания после ремонта"
    )
    lab.request(project, days_ago=1, subject="Шум вентиляции в учебных кабинетах")

    page = f"<h1>{_LIGHTING}</h1><p>Демонстрация: этот протокол вымышлен.</p>"
    original = ContentFile(render_pdf(page), "lighting.pdf")
    values = {"client": lab.client, "subject": _LIGHTING, "address": _SCHOOL, "original": original}
    save_external(lab.manager, ExternalProtocol(), values)
