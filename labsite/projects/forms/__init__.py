from labsite.projects.forms.projects import ProjectForm

__all__ = ["ProjectForm"]
