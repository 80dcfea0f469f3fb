"""The result of /screen, and what its charts show."""

from pydantic import BaseModel

from unripple.api.replies.detection import Result


class Screening(BaseModel):
    model_id: str | None
    warnings: list[str]
    results: list[Result]


class Readings(BaseModel):
    unit: str
    controls: list[float | None]
    replicates: list[float | None]


class ConditionChart(BaseModel):
    condition: str
    units: list[Readings]


class ExperimentCharts(BaseModel):
    conditions: list[ConditionChart]
