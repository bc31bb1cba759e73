"""The medical service's routes, which all read."""

from services.medical.api import logs, polls, reports

routers = [polls.router, reports.router, logs.router]
