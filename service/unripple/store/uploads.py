"""A checked matrix, kept until its job ends."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, BinaryIO, Self

import numpy as np
import orjson

from unripple.core.arrays import Floats
from unripple.errors import DamagedError


@dataclass(frozen=True)
class Upload:
    values: Floats
    units: list[str]
    named: bool
    groups: list[str] | None
    samples: list[str] | None = None
    for_model: dict[str, Any] = field(default_factory=dict)  # fields of the Description of a model that is learnt
    extras: dict[str, Any] = field(default_factory=dict)  # what else this kind of job needs, as JSON

    def write(self, file: BinaryIO) -> None:
        labels = orjson.dumps({name: value for name, value in vars(self).items() if name != "values"})
        np.savez(file, values=self.values, labels=np.frombuffer(labels, np.uint8))

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            with path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
                return cls(arrays["values"], **orjson.loads(arrays["labels"].tobytes()))
        except MemoryError:
            raise
        except Exception as error:  # zipfile and numpy fail in many ways on a damaged file.
            raise DamagedError(
                "The job's matrix is missing from the store, or damaged. Check that the API and the workers "
                "share one UNRIPPLE_STORE, and send it again."
            ) from error
