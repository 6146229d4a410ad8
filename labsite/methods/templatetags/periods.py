from django import template

from labsite.methods.periods import misplaced_readings

register = template.Library()
register.filter(misplaced_readings)
