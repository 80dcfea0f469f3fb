"""The options of /simulate and /evaluate."""

import secrets
from typing import Annotated, Literal

from pydantic import Field

from unripple.api.options.base import MAX_COUNT, Listed, Numeric, Options, Positive, Snr, WaitOptions
from unripple.core.checks import MAX_SEED, MIN_SAMPLES, MIN_UNITS
from unripple.core.simulation.graphs import Topology
from unripple.core.simulation.system import MAX_COUPLING, Mechanism, Weights


class SystemOptions(Options):
    topology: Topology = "er"
    p: Annotated[int, Field(ge=MIN_UNITS, le=MAX_COUNT), Numeric] = Field(100, description="Units.")
    mean_degree: Positive = 4
    weights: Weights = "laplacian"
    beta: Annotated[list[Positive], Field(min_length=2, max_length=2), Listed] = Field([2, 2])
    coupling: Annotated[float, Field(gt=0, le=MAX_COUPLING), Numeric] | None = Field(
        None, description="λmax(B). With neither this nor `q`, 0.99."
    )
    q: Positive | None = Field(None, description="The factor on the weights, in place of `coupling`.")
    mechanism: Mechanism = "conditional"
    seed: Annotated[int, Field(ge=0, lt=2**63), Numeric] | None = Field(
        None, description="With none, one is drawn and reported."
    )

    def drawn_seed(self) -> int:
        return secrets.randbelow(MAX_SEED) if self.seed is None else self.seed


class SimulateOptions(SystemOptions):
    n: Annotated[int, Field(ge=1, le=MAX_COUNT), Numeric] = Field(50, description="Training samples.")
    snr: Snr = 10
    n_test: Annotated[int, Field(ge=0, le=MAX_COUNT), Numeric] = 10
    n_targets: Annotated[int, Field(ge=0, le=MAX_COUNT), Numeric] = Field(1, description="0 gives null samples.")
    format: Literal["json", "zip"] | None = Field(None, description="`zip` holds CSV files.")


class EvaluateOptions(SystemOptions, WaitOptions):
    n: Annotated[int, Field(ge=MIN_SAMPLES, le=MAX_COUNT), Numeric] = Field(50, description="Training samples.")
    snr: Annotated[list[Snr], Field(min_length=1, max_length=100), Listed] = Field([float(snr) for snr in range(1, 21)])
    replicates: Annotated[int, Field(ge=1, le=1000), Numeric] = 30
