from labsite.projects.models.plan import Marker, Plan
from labsite.projects.models.point import Point
from labsite.projects.models.project import Project
from labsite.projects.models.room import Room
from labsite.projects.models.visit import Visit

__all__ = ["Marker", "Plan", "Point", "Project", "Room", "Visit"]
