from django import template

from protocols.printing.printout import Printout

register = template.Library()
register.filter("shares", Printout.shares)
