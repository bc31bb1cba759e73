"""Webhooks: the handler notes what admins ask for, and the sender does the rest outside the bus's transactions."""
