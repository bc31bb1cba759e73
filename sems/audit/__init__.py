"""Checks the first five invariants across the services of a live system: `await audit(settings, topology)`."""

from sems.audit.joining import audit
from sems.audit.report import Report

__all__ = ["Report", "audit"]
