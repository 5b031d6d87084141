"""Database work for sockets, kept off the one thread that Channels would share among them."""

import asyncio
import contextvars
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Generic, TypeVar

from django.db import connection

Result = TypeVar("Result")
Question = TypeVar("Question", bound=Hashable)
FEEDS = ThreadPoolExecutor(4, "feed")
LARGEST_BATCH = 500


async def in_thread(pool: ThreadPoolExecutor, work: Callable[[], Result]) -> Result:
    def run() -> Result:
        try:
            return work()
        finally:
            # PostgreSQL's goes back to its pool. SQLite's is slow to open, and cannot go stale.
            if connection.vendor != "sqlite" or connection.errors_occurred:
                connection.close()

    return await asyncio.get_running_loop().run_in_executor(pool, run)


class Batches(Generic[Question, Result]):
    """Answers all who are waiting with one reading, which begins after each of them asked.

    It has a thread of its own, so that a crowd cannot delay a change.
    """

    def __init__(self, answer: Callable[[list[Question]], Mapping[Question, Result]]) -> None:
        self.answer, self.pool = answer, ThreadPoolExecutor(1, answer.__name__)
        self.waiting: dict[Question, asyncio.Future[Result | None]] = {}
        self.reader: asyncio.Task[None] | None = None

    async def ask(self, question: Question) -> Result | None:
        if question not in self.waiting:
            self.waiting[question] = asyncio.get_running_loop().create_future()
        self.reader = self.reader or asyncio.create_task(
            self._read(), context=contextvars.Context()
        )
        # Others may share the answer, so one who leaves must not cancel it.
        return await asyncio.shield(self.waiting[question])

    async def _read(self) -> None:
        while self.waiting:
            batch = {q: self.waiting.pop(q) for q in list(self.waiting)[:LARGEST_BATCH]}
            try:
                answers = await in_thread(self.pool, partial(self.answer, list(batch)))
            except Exception as error:
                for future in batch.values():
                    future.set_exception(error)
            else:
                for question, future in batch.items():
                    future.set_result(answers.get(question))
        self.reader = None
