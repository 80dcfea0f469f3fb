"""Small files that stand for huge tables are refused before the memory is spent."""

import gzip
import io
import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest

from tests.tables.support import read, refusal
from tests.tables.workbooks import from_xml, with_shared_strings
from unripple.errors import LimitError
from unripple.tables import ReadLimits

CELLS, BYTES = "UNRIPPLE_MAX_CELLS", "UNRIPPLE_MAX_UNPACKED_BYTES"
SMALL = ReadLimits(max_unpacked_bytes=100_000, max_cells=1000)


def npy_header(shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": shape})
    return file.getvalue()


@pytest.mark.parametrize(
    ("data", "limits", "setting"),
    [
        pytest.param(b"1,2\n" * 501, SMALL, CELLS, id="csv"),
        pytest.param(b"\n" * 200_000, SMALL, CELLS, id="only line ends"),
        pytest.param(b"1 " * 200_000, SMALL, CELLS, id="one long line"),
        pytest.param(npy_header((10**6, 10**6)), ReadLimits(), CELLS, id="npy"),
        pytest.param(pd.DataFrame(np.zeros((600, 2))).to_parquet(), SMALL, CELLS, id="parquet cells"),
        pytest.param(pd.DataFrame({"a": ["x" * 200_000]}).to_parquet(), SMALL, BYTES, id="parquet bytes"),
        pytest.param(from_xml(" " * 200_000), SMALL, BYTES, id="xlsx bytes"),
        pytest.param(with_shared_strings(["x" * 9000], 1, n_headers=20), SMALL, BYTES, id="xlsx strings"),
        pytest.param(
            from_xml('<row><c><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
            ReadLimits(),
            CELLS,
            id="xlsx far cell",
        ),
        pytest.param(
            from_xml(f'<row><c><v>1</v></c></row><row r="1048576">{"<c/>" * 9000}<c><v>1</v></c></row>'),
            ReadLimits(),
            CELLS,
            id="xlsx far cell without a reference",
        ),
    ],
)
def test_refusal_names_the_setting(data, limits, setting):
    error = refusal(data, limits=limits)
    assert isinstance(error, LimitError)
    assert setting in str(error)


def test_table_at_the_limit_is_read():
    assert read(b"1,2\n" * 500, limits=SMALL).values.size == SMALL.max_cells


def test_gzip_bomb_is_not_held_in_memory():
    bomb = gzip.compress(b"0" * 2**20) * 100
    tracemalloc.start()
    try:
        error = refusal(bomb, limits=ReadLimits(max_unpacked_bytes=90 * 2**20))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert BYTES in str(error)
    assert peak < 10 * 2**20


def test_honest_file_that_compresses_well_is_read():
    assert read(gzip.compress(b"0,0\n" * 5000)).values.shape == (5000, 2)


def test_import_leaves_heavy_libraries_alone():
    code = "import sys, unripple.tables; print({'pandas', 'pyarrow', 'networkx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
