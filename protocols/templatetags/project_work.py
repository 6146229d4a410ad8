from django import template

from labsite.projects.models import Project
from protocols.dashboards.project_work import ProjectWork

register = template.Library()


@register.simple_tag
def work_of(project: Project) -> ProjectWork:
    return ProjectWork(project)
