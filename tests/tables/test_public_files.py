"""Public files in the layouts that users bring. They are not ours to distribute, so they may be absent."""

from pathlib import Path

import pytest

from tests.tables.support import read, refusal

LAYOUTS = Path(__file__).parents[3] / "shared" / "layouts"

pytestmark = pytest.mark.skipif(not LAYOUTS.is_dir(), reason="the public sample files are not here")


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("leukemia_v1.2.gct", (48, 197)),
        ("p100_v1.3.gct", (96, 96)),
        ("causrca_long_format.csv", (126, 74)),
        ("petshop_multirow_header.csv", (196, 287)),
        ("tep_d04_te_samples_as_rows.dat", (200, 52)),
    ],
)
def test_read_without_options(name, shape):
    assert read((LAYOUTS / name).read_bytes()).values.shape == shape


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("r_write_csv_yeast.csv", (9, 199)),
        ("r_write_table_quoted_dream4.tsv", (421, 100)),
        ("tep_d00_variables_as_rows.dat", (500, 52)),
    ],
)
def test_read_once_the_orientation_is_given(name, shape):
    data = (LAYOUTS / name).read_bytes()
    assert "units_in=rows" in str(refusal(data))
    assert read(data, units_in="rows").values.shape == shape


def test_no_matrix():
    assert "no values" in str(refusal((LAYOUTS / "GSE99709_series_matrix.txt.gz").read_bytes()))
