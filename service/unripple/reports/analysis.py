"""What a report is made from: a job that succeeded, in the shapes of the API's replies."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from unripple.errors import counted

# One incident of an investigation, or one condition of a screen.
Finding = dict[str, Any]


@dataclass(frozen=True)
class Analysis:
    job_id: str
    kind: str
    finished_at: datetime
    request: dict[str, Any]  # `options`, `name`, `input`, `n_samples`, `n_units` and `provenance`
    result: dict[str, Any]
    charts: dict[str, Any]

    @property
    def over_time(self) -> bool:
        return self.kind == "investigate"

    @property
    def noun(self) -> str:
        """What the report's reader calls a unit."""
        return "signal" if self.over_time else "gene"

    @property
    def size(self) -> str:
        rows = counted(self.request["n_samples"], "row" if self.over_time else "sample")
        return f"{rows} of {counted(self.request['n_units'], self.noun)}"

    @property
    def transform(self) -> str:
        """The scale of the measured and expected values."""
        if self.over_time:
            return self.provenance.get("model_transform") or self.options.get("transform", "none")
        return self.result["design"]["transform"]

    @property
    def findings(self) -> list[Finding]:
        return self.result["incidents" if self.over_time else "results"]

    @property
    def options(self) -> dict[str, Any]:
        return self.request["options"]

    @property
    def provenance(self) -> dict[str, Any]:
        """What bore on the answer, beyond the options."""
        return self.request.get("provenance", {})


def ranking(finding: Finding) -> list[dict[str, Any]]:
    """The targets, then any unit that was hit but ranks below them."""
    return [*finding["targets"], *(finding.get("more_called") or [])]
