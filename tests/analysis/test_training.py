import numpy as np

from unripple.analysis.training import checked_for_training
from unripple.tables import Table


def test_gaps_that_reading_made_are_not_warned_of_again():
    values = np.random.default_rng(0).normal(size=(30, 3))
    values[0, 0] = np.nan
    excused = np.isnan(values)
    values[5, 2] = np.nan
    table = Table(values, ["requests", "cpu", "memory"], None, "csv", "columns", "", [], [], excused=excused)
    upload, (warning,) = checked_for_training(table, "none", None)
    assert "1 unit with missing values: 'memory'" in warning
    assert np.isnan(upload.values[0, 0])
