"""Intake's routes: every write, and the reads of what intake alone knows."""

from services.intake.api import (
    actions,
    channels,
    commands,
    directory,
    drafts,
    duty,
    incident_actions,
    incidents,
    medical_operations,
    oidc,
    orders,
    people,
    sessions,
    stock,
    tokens,
    webhooks,
)

routers = [
    incidents.router,
    incident_actions.router,
    orders.router,
    drafts.router,
    actions.router,
    commands.router,
    stock.router,
    tokens.router,
    sessions.router,
    oidc.router,
    people.router,
    directory.router,
    duty.router,
    medical_operations.router,
    channels.router,
    webhooks.router,
]
