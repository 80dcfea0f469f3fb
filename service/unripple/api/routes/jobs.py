"""List, follow and cancel jobs."""

from functools import partial
from typing import Annotated

import anyio
from fastapi import APIRouter, Query, Request

from unripple.api import replies
from unripple.api.context import context_of
from unripple.api.job_replies import describe_job, wait_for_job
from unripple.api.options import JobPageOptions, WaitOptions

router = APIRouter(tags=["jobs"])


@router.get("/jobs")
def list_jobs(request: Request, options: Annotated[JobPageOptions, Query()]) -> replies.Listing[replies.Job]:
    context = context_of(request)
    page = context.store.jobs.page(options.cursor, options.limit, options.state)
    return replies.Listing[replies.Job].of(page, partial(describe_job, context))


@router.get("/jobs/{id}")
async def get_job(request: Request, id: str, options: Annotated[WaitOptions, Query()]) -> replies.Job:
    job = await anyio.to_thread.run_sync(context_of(request).store.jobs.get, id)
    return await wait_for_job(request, job, options.wait)


@router.post("/jobs/{id}/cancel")
async def cancel_job(request: Request, id: str, options: Annotated[WaitOptions, Query()]) -> replies.Job:
    """A job that has already ended is returned as it is."""
    job = await anyio.to_thread.run_sync(context_of(request).store.jobs.cancel, id)
    return await wait_for_job(request, job, options.wait)
