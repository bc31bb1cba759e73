"""A synchronous client for the HTTP API."""

from sems.client.client import Client, route
from sems.client.errors import FieldError, Problem, SemsError
from sems.client.files import File
from sems.client.inputs import Contact, Item, NewOrder, Place, StockItem, Support

__all__ = [
    "Client",
    "Contact",
    "FieldError",
    "File",
    "Item",
    "NewOrder",
    "Place",
    "Problem",
    "SemsError",
    "StockItem",
    "Support",
    "route",
]
