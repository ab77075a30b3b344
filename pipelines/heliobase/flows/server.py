"""A Prefect API on loopback for the length of one build: `python -m heliobase.flows.server [--no-services]`.

Prefect's own temporary server starts only once Prefect is imported, and outlives a killed build. This one
starts up while the build is still importing, and ends when its standard input closes. Nobody can look at its
history, so it keeps none: its database is in memory, where no kill, move or full disk can damage it.
`--no-services` also leaves out what records task runs and events, which is most of a task's cost.
"""

import asyncio
import gc
import os
import socket
import sqlite3
import sys
import threading
from contextlib import closing

from heliobase.flows.imports import quick_imports

_DATABASE = "file::memory:?cache=shared"
_SETTINGS = {
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{_DATABASE}&uri=true",
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_ENABLED": "false",
}


def main() -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    # Or each answer waits 40 ms for the client to acknowledge its first part.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(listener.getsockname()[1], flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    os.environ.update(_SETTINGS)
    # The database lasts as long as any connection to it, and Prefect may renew its own.
    with listener, closing(sqlite3.connect(_DATABASE, uri=True)):
        asyncio.run(_serve(listener))


async def _serve(listener: socket.socket) -> None:
    with quick_imports():
        import uvicorn
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=True)
        await _create_tables()
        gc.freeze()
    config = uvicorn.Config(app, log_level="error", lifespan="off" if "--no-services" in sys.argv else "on")
    await uvicorn.Server(config).serve(sockets=[listener])


async def _create_tables() -> None:
    """Straight from Prefect's models, since its hundred migrations take seconds."""
    from prefect.server.database import provide_database_interface

    database = provide_database_interface()
    for table in database.Base.metadata.tables.values():
        # Nothing here needs them, and some are declared twice.
        table.indexes -= {index for index in table.indexes if not index.unique}
    async with (await database.engine()).begin() as connection:
        await connection.run_sync(database.Base.metadata.create_all)


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    main()
