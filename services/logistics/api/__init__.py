"""The reads of what logistics alone knows."""

from services.logistics.api import burn_rates, center, donations, procurement

routers = [burn_rates.router, center.router, donations.router, procurement.router]
