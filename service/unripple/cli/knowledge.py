"""The flags for what the user already knows."""

from pathlib import Path
from typing import Annotated

from typer import Option

STRUCTURE = {
    "components": Annotated[
        str | None,
        Option(metavar="TEMPLATE|FILE", help="Which units form a service: '{component}_*', or a table of two columns."),
    ],
    "depends_on": Annotated[
        Path | None, Option(metavar="FILE", help="GraphML, or a table of two columns: the first depends on the second.")
    ],
}
KNOWLEDGE = STRUCTURE | {
    "symptom": Annotated[str | None, Option(metavar="UNIT", help="Where the trouble was noticed.")],
    "direction": Annotated[str | None, Option(metavar="either|up|down", help="Which way the hit moved its target.")],
}
PRECEDENTS = {
    "precedents": Annotated[str | None, Option(metavar="COLLECTION", help="List the most similar past causes.")],
}
