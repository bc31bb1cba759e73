"""`make test` runs two lanes side by side. A folder keeps to one lane, in order, since its tests share a stack."""

from pathlib import Path

import pytest

USERS = {"system", "console", "cli"}  # About as long as all the rest.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        folder = item.path.relative_to(Path(__file__).parent).parts[0]
        item.add_marker(pytest.mark.xdist_group("users" if folder in USERS else "operators"))
