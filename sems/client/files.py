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
    def offered(cls, content: bytes, content_type: str, name: str) -> "File":
        return cls(content, content_type, name if re.fullmatch(r"\w[\w-]*\.\w+", name) else None)

    @classmethod
    def answered(cls, response: httpx.Response) -> "File":
        named = re.search(r'filename="([^"]*)"', response.headers.get("Content-Disposition", ""))
        content_type = response.headers.get("Content-Type", cls.content_type)
        return cls.offered(response.content, content_type, named[1] if named else "")
