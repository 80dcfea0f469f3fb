"""The options of each route. An unknown one is an error."""

import secrets
from typing import Annotated, Any, Literal

import orjson
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from unripple.core.checks import MAX_FOLDS, MAX_SEED, MIN_SAMPLES, MIN_UNITS
from unripple.core.detection.methods import Method
from unripple.core.simulation.graphs import Topology
from unripple.core.simulation.system import MAX_COUPLING, Mechanism, Weights
from unripple.core.transform import Transform
from unripple.store.jobs import State
from unripple.store.models import check_name
from unripple.tables import ReadOptions

_MAX_COUNT = 10**9
_MOST_PATTERNS = 50


def _not_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("Input should be a number, not true or false")
    return value


def _as_list(value: Any) -> Any:
    """In a query or a form, a list is a repeated option, values with commas between, or a JSON array."""
    if not isinstance(value, str):
        return [value] if isinstance(value, int | float) else value
    try:
        return orjson.loads(value) if value.startswith("[") else value.split(",")
    except orjson.JSONDecodeError:
        return value.split(",")


def _few_patterns(names: list[str]) -> list[str]:
    """Each pattern is tried on every name of the table."""
    if sum(name.count("*") for name in names) > _MOST_PATTERNS:
        raise ValueError(f"Use * at most {_MOST_PATTERNS} times")
    return names


_Numeric = BeforeValidator(_not_boolean)
_Listed = BeforeValidator(_as_list)
Seed = Annotated[int, Field(ge=0, le=MAX_SEED), _Numeric]
Positive = Annotated[float, Field(gt=0, le=1e6), _Numeric]
Snr = Annotated[float, Field(ge=-1e6, le=1e6), _Numeric]
Labels = Annotated[list[str], Field(fail_fast=True), _Listed]
Patterns = Annotated[Labels, AfterValidator(_few_patterns)]
ModelName = Annotated[str, AfterValidator(check_name)]


class Options(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


class WaitOptions(Options):
    wait: Annotated[float, Field(ge=0, le=300), _Numeric] = Field(
        0, description="Hold the reply until the job ends, for at most this many seconds."
    )


class PageOptions(Options):
    limit: int = Field(100, ge=1, le=1000)
    cursor: int | None = Field(None, ge=0, lt=2**31, description="The `next` of the previous page.")


class JobPageOptions(PageOptions):
    state: State | None = None


class TableOptions(Options):
    units_in: Literal["columns", "rows"] | None = Field(None, description="Where the table has its units.")
    sheet: str | None = Field(None, description="A workbook's sheet, by name or by number from 1.")
    ignore: Patterns = Field([], description="Columns or rows to leave out. `*` stands for any text.")
    only: Patterns = Field([], description="The only columns of numbers to keep. `*` stands for any text.")
    missing: Annotated[Labels, Field(max_length=_MOST_PATTERNS)] = Field(
        [], description="Words or numbers that mark a missing value, such as `Bad` or -9999."
    )
    decimal: Literal["point", "comma"] | None = Field(None, description="The decimal mark of a text file.")
    duplicates: Literal["error", "mean"] = Field("error", description="Refuse repeated names, or average them.")

    def for_reader(self) -> ReadOptions:
        return ReadOptions(
            self.units_in,
            self.sheet,
            tuple(self.ignore),
            tuple(self.only),
            tuple(self.missing),
            self.decimal,
            self.duplicates,
        )


class PreviewOptions(TableOptions):
    transform: Transform = Field("none", description="Kept with the model, and applied again in detection.")
    groups: Labels | None = Field(
        None, description="A label for each sample. Replicates share one, and stay in one fold."
    )


class TrainOptions(PreviewOptions, WaitOptions):
    name: ModelName | None = Field(None, description="A name stands for the newest model that has it.")
    folds: Annotated[int, Field(ge=2, le=MAX_FOLDS), _Numeric] = 5
    seed: Seed = Field(0, description="Shuffles the folds.")
    penalty: Annotated[float, Field(ge=1e-6, le=1e6), _Numeric] | None = Field(
        None, description="A fixed Lasso α on standardised data, in place of cross-validation."
    )


class DetectOptions(TableOptions):
    model: str = Field(description="A model's id, or a name for its newest model.", examples=["example"])
    method: Method = "combined"
    top_k: Annotated[int, Field(ge=1, le=_MAX_COUNT), _Numeric] = 10
    alpha: Annotated[float, Field(gt=0, lt=1), _Numeric] = Field(
        0.05, description="The chance that an unperturbed sample gets a call."
    )
    include_phi: bool = True
    include_scores: bool = Field(False, description="Add every unit's `z_scores` and `residual_scores`.")
    groups: Labels | None = Field(
        None, description="A label for each sample. Samples that share one are judged together."
    )


class SystemOptions(Options):
    topology: Topology = "er"
    p: Annotated[int, Field(ge=MIN_UNITS, le=_MAX_COUNT), _Numeric] = Field(100, description="Units.")
    mean_degree: Positive = 4
    weights: Weights = "laplacian"
    beta: Annotated[list[Positive], Field(min_length=2, max_length=2), _Listed] = [2, 2]
    coupling: Annotated[float, Field(gt=0, le=MAX_COUPLING), _Numeric] | None = Field(
        None, description="λmax(B). With neither this nor `q`, 0.99."
    )
    q: Positive | None = Field(None, description="The factor on the weights, in place of `coupling`.")
    mechanism: Mechanism = "conditional"
    seed: Annotated[int, Field(ge=0, lt=2**63), _Numeric] | None = Field(
        None, description="With none, one is drawn and reported."
    )

    def drawn_seed(self) -> int:
        return secrets.randbelow(MAX_SEED) if self.seed is None else self.seed


class SimulateOptions(SystemOptions):
    n: Annotated[int, Field(ge=1, le=_MAX_COUNT), _Numeric] = Field(50, description="Training samples.")
    snr: Snr = 10
    n_test: Annotated[int, Field(ge=0, le=_MAX_COUNT), _Numeric] = 10
    n_targets: Annotated[int, Field(ge=0, le=_MAX_COUNT), _Numeric] = Field(1, description="0 gives null samples.")
    format: Literal["json", "zip"] | None = Field(None, description="`zip` holds CSV files.")


class EvaluateOptions(SystemOptions, WaitOptions):
    n: Annotated[int, Field(ge=MIN_SAMPLES, le=_MAX_COUNT), _Numeric] = Field(50, description="Training samples.")
    snr: Annotated[list[Snr], Field(min_length=1, max_length=100), _Listed] = [float(snr) for snr in range(1, 21)]
    replicates: Annotated[int, Field(ge=1, le=1000), _Numeric] = 30


class NetworkOptions(Options):
    format: Literal["json", "csv", "graphml"] = "json"
    unit: str | None = Field(None, description="Only the edges into and out of this unit.")


class ImportOptions(Options):
    name: ModelName | None = Field(None, description="In place of the name in the archive.")
