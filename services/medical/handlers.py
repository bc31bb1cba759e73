"""Load what a batch refers to, run the rules, save."""

from shared.bus.batch import Service
from shared.contracts.base import Message
from shared.contracts.post import Post
from shared.database import Connection


async def handle(connection: Connection, post: Post, messages: list[Message]) -> None:
    raise ValueError(f"no rule takes {messages[0].TYPE}")


service = Service("medical", handle)
