"""How each scene reaches the API."""

from collections.abc import Awaitable, Callable
from typing import Any

Send = Callable[[str, str, Any], Awaitable[Any]]  # As one account: a method, a path and a body give the answer.
