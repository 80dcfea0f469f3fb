"""Check a training matrix, and queue its fit."""

from functools import partial
from typing import Any

import numpy as np
from fastapi import APIRouter, Request, Response
from sqlalchemy import Row

from unripple.api import openapi, replies
from unripple.api.job_replies import ANSWERS_WITH_A_JOB, accepted, idempotency
from unripple.api.matrix import FIRST_SHOWN, numbered_units, sent_matrix, understood
from unripple.api.options import PreviewOptions, TrainOptions
from unripple.api.payload import Received, handle
from unripple.core.caveats import data_warnings
from unripple.core.checks import check_training
from unripple.core.transform import transformed
from unripple.store.model_file import TrainedWith
from unripple.store.uploads import Upload
from unripple.tables import Table, raw_counts_warning

router = APIRouter(tags=["train"])

_EXAMPLE = {
    "units": ["inflow", "level", "outflow"],
    "data": [
        [9.8, 4.9, 9.7],
        [10.4, 5.3, 10.5],
        [9.1, 4.5, 9.2],
        [11.0, 5.5, 10.8],
        [10.1, 5.0, 10.2],
        [9.5, 4.8, 9.4],
        [10.7, 5.3, 10.8],
        [9.9, 5.0, 9.8],
    ],
}


def _checked(table: Table, options: PreviewOptions) -> tuple[Upload, list[str]]:
    units = table.units or numbered_units(table.values.shape[1])
    values = np.ascontiguousarray(transformed(table.values, options.transform, units))
    check_training(values, options.groups)
    counts = raw_counts_warning(values)
    warnings = [*table.warnings, *([counts] if counts else []), *data_warnings(values, units, table.samples)]
    return Upload(values, units, table.units is not None, options.groups), warnings


@router.post(
    "/train",
    **ANSWERS_WITH_A_JOB,
    openapi_extra=openapi.takes_matrix(
        TrainOptions, _EXAMPLE | {"name": "example", "wait": 60}, openapi.IDEMPOTENCY_KEY
    ),
)
async def train(request: Request, response: Response) -> replies.Job:
    """Learn a network from ordinary measurements. The fit is a job: follow it at `Location`, or `wait`."""
    job, wait = await handle(request, partial(_submit, request))
    return await accepted(request, response, job, wait)


def _submit(request: Request, received: Received) -> tuple[Row[Any], float]:
    sent = sent_matrix(received, TrainOptions)
    table, options = sent.read(), sent.options
    upload, warnings = _checked(table, options)
    asked: dict[str, Any] = {"name": options.name, "options": options.model_dump(include=set(TrainedWith.model_fields))}
    retry = idempotency(request, [asked, upload.units, upload.groups], upload.values.data)
    asked |= {"n_samples": len(upload.values), "n_units": len(upload.units), "input": understood(table)}
    return received.context.store.jobs.submit("train", asked, warnings, upload, retry), options.wait


@router.post("/preview", response_model=replies.Preview, openapi_extra=openapi.takes_matrix(PreviewOptions, _EXAMPLE))
async def preview(request: Request) -> Response:
    """Read and check a training matrix as `/train` would, and store nothing."""
    return await handle(request, _preview)


def _preview(received: Received) -> Response:
    sent = sent_matrix(received, PreviewOptions)
    table = sent.read()
    corner = table.values[:FIRST_SHOWN, :FIRST_SHOWN].tolist()
    warnings = _checked(table, sent.options)[1]
    return replies.json_response(
        {"input": understood(table), "first_values": corner, "samples": table.samples, "warnings": warnings}
    )
