"""Tracking's routes."""

from services.tracking.api import (
    deployments,
    incidents,
    orders,
    overview,
    preparedness,
    priorities,
    requests,
    search,
    stock,
    trace,
)

routers = [
    each.router
    for each in (incidents, orders, requests, deployments, stock, trace, overview, search, priorities, preparedness)
]
