"""Small records over time, and models that remember how one was read."""

import numpy as np
import orjson
import pandas as pd

from unripple.tables import Table, UnitIndex


def gauges(n_rows=60, names="abc", seed=0, step="1min") -> pd.DataFrame:
    times = pd.date_range("2025-03-03", periods=n_rows, freq=step, name="time")
    values = np.random.default_rng(seed).normal(50, 3, (n_rows, len(names))).round(2)
    return pd.DataFrame(values, times, list(names))


def model_of(table: Table) -> UnitIndex:
    """Through JSON, as a stored model's reading goes."""
    return UnitIndex(table.units, True, orjson.loads(orjson.dumps(table.reading)))


def assert_holds(table: Table, frame: pd.DataFrame) -> None:
    assert table.units == list(frame)
    np.testing.assert_allclose(table.values, frame.astype(float), rtol=1e-9)
