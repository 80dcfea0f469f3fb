"""Show how a table is read."""

from fastapi import APIRouter, Request, Response

from unripple.analysis.training import checked_for_training
from unripple.api import openapi, replies, responses
from unripple.api.matrix import FIRST_SHOWN, sent_matrix, understood
from unripple.api.options.tables import PreviewOptions
from unripple.api.payload import Received, handle

router = APIRouter(tags=["train"])


@router.post(
    "/preview", response_model=replies.Preview, openapi_extra=openapi.takes_matrix(PreviewOptions, openapi.EXAMPLE)
)
async def preview(request: Request) -> Response:
    """Read and check a training matrix as `/train` would, and store nothing."""
    return await handle(request, _preview)


def _preview(received: Received) -> Response:
    sent = sent_matrix(received, PreviewOptions)
    table = sent.read()
    corner = table.values[:FIRST_SHOWN, :FIRST_SHOWN].tolist()
    warnings = checked_for_training(table, sent.options.transform, sent.options.groups)[1]
    return responses.json_response(
        {"input": understood(table), "first_values": corner, "samples": table.samples, "warnings": warnings}
    )
