"""Bytes on their way to or from the server."""

import re
from dataclasses import dataclass

import httpx


@dataclass(frozen=True)
class File:
    content: bytes
    content_type: str = "application/octet-stream"
    name: str | None = None  # What the server suggests. It is never a path, so it is safe to save under.

    @classmethod
    def answered(cls, response: httpx.Response) -> "File":
        offered = re.search(r'filename="(\w[\w-]*\.\w+)"', response.headers.get("Content-Disposition", ""))
        content_type = response.headers.get("Content-Type", cls.content_type)
        return cls(response.content, content_type, offered[1] if offered else None)
