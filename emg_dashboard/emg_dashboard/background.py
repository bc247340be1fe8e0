"""Long work, kept from delaying both the pages and the rig."""

import asyncio
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

Result = TypeVar("Result")
_NICENESS = 5


async def in_background(work: Callable[..., Result], *arguments: Any) -> Result:
    """On a daemon thread, so that the end of the run does not wait for it."""
    outcome: Future[Result] = Future()
    outcome.set_running_or_notify_cancel()

    def run() -> None:
        try:
            os.nice(_NICENESS)  # On Linux, of this thread alone.
            outcome.set_result(work(*arguments))
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(outcome)
