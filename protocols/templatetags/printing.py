from django import template

from protocols.printout import Printout

register = template.Library()
register.filter("shares", Printout.shares)
