"""Assembles the application."""

import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache, partial
from pathlib import Path

import anyio
from fastapi import FastAPI
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

from unripple import __version__
from unripple.api import openapi, problems
from unripple.api.access import Access
from unripple.api.context import Context
from unripple.api.gateway import Gateway
from unripple.api.routes import (
    detect,
    investigate,
    jobs,
    models,
    operations,
    precedents,
    preview,
    reports,
    screen,
    simulate,
    train,
    watch,
)
from unripple.errors import StorageError
from unripple.logs import log

_WEB = Path(__file__).parent.parent / "web"
_HOUSEKEEPING_SECONDS = 30
_ROUTES = (
    investigate,
    watch,
    train,
    detect,
    screen,
    preview,
    simulate,
    jobs,
    reports,
    models,
    precedents,
    operations,
)


def create_app(context: Context) -> FastAPI:
    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        async with anyio.create_task_group() as tasks:
            tasks.start_soon(_keep_house, context)
            yield
            tasks.cancel_scope.cancel()

    app = FastAPI(
        title="unripple",
        version=__version__,
        description="Learn a network with /train, then find where it was hit with /detect.",
        lifespan=lifespan,
        docs_url=None,  # FastAPI's own pages load their scripts from a CDN.
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.context = context
    for routes in _ROUTES:
        app.include_router(routes.router)
    app.add_route("/", lambda _: FileResponse(_WEB / "index.html"), include_in_schema=False)
    app.add_route("/docs", lambda _: FileResponse(_WEB / "docs.html"), include_in_schema=False)
    app.mount("/static", StaticFiles(directory=_WEB))
    app.add_middleware(Gateway, access=Access(context.settings), metrics=context.metrics)
    problems.add_handlers(app)
    app.openapi = cache(partial(openapi.document, app))  # type: ignore[method-assign]
    return app


async def _keep_house(context: Context) -> None:
    while True:
        try:
            await anyio.to_thread.run_sync(context.store.jobs.sweep)
            await anyio.to_thread.run_sync(context.cache.forget_deleted)
        except StorageError as error:
            log("store unavailable", logging.WARNING, reason=str(error))
        await anyio.sleep(_HOUSEKEEPING_SECONDS)
