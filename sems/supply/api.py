"""This package's routes."""

from sems.supply import commodities, donations, printing

routers = [commodities.router, donations.router, printing.router]
