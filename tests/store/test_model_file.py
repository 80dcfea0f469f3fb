import io
import zipfile

import numpy as np
import pytest

from tests.support.archives import ARCHIVE, members, npy_header, with_array, with_first, with_manifest, with_npy, zipped
from unripple.errors import InputError, LimitError
from unripple.store.model_file import read_model

PARTS = members(ARCHIVE)
OPTIONS = {"folds": 5, "seed": 0, "transform": "none"}
FAULTS = {
    "not a zip": (b"a,b\n1,2\n", "not a zip"),
    "cut short": (ARCHIVE[:-100], "not a zip"),
    "missing member": (zipped({name: PARTS[name] for name in PARTS if name != "scale.npy"}), "scale.npy is missing"),
    "endless members": (zipped(PARTS | dict.fromkeys(map(str, range(1000)), b"")), "too many members"),
    "bzip2": (zipped(PARTS, compression=zipfile.ZIP_BZIP2), "unusual way"),
    "newer format": (with_manifest(format_version=3), "format version '3'"),
    "no format": (zipped(PARTS | {"manifest.json": b"[]"}), "format version"),
    "swapped array": (zipped(PARTS | {"mean.npy": PARTS["scale.npy"]}), "checksum of mean.npy"),
    "no checksums": (with_manifest(sha256={}), "checksum"),
    "repeated units": (with_manifest(units=list("aacdef")), "repeated"),
    "units not text": (with_manifest(units=[1] * 6), "manifest.json, units"),
    "fewer units": (with_manifest(units=list("abc")), "shape"),
    "one unit": (with_manifest(units=["a"]), "too few"),
    "penalty not a number": (with_manifest(options=OPTIONS | {"penalty": "nan"}), "manifest.json, options"),
    "endless warning": (with_manifest(warnings=["x" * 20_000]), "manifest.json, warnings"),
    "pickle": (with_array("mean", lambda array: array.astype(object)), "wrong type"),
    "column order": (with_array("training", np.asfortranarray), "wrong type"),
    "no header": (with_npy("mean", b"\x93NUMPY\x01\x00\x02\x00{("), "no valid header"),
    "false shape": (with_npy("mean", npy_header((10**12,))), "wrong type or size"),
    "transposed": (with_array("residuals", lambda array: array.T.copy()), "residuals has shape"),
    "index too high": (with_first("sources", 6), "out of range"),
    "index negative": (with_first("sources", -1), "out of range"),
    "loop": (with_first("sources", 0), "predicts itself"),
    "first row start": (with_first("row_starts", 1), "out of order"),
    "row starts fall": (with_array("row_starts", lambda array: array[[0, 2, 1, 3, 4, 5, 6]]), "out of order"),
    "weight": (with_first("weights", np.nan), "a weight"),
    "mean": (with_first("mean", np.inf), "a mean"),
    "scale": (with_first("scale", 0), "a scale"),
    "penalty": (with_first("penalties", -1), "a penalty"),
    "residual": (with_first("residuals", np.inf), "not standardised"),
    "group out of range": (with_first("groups", 2**60), "groups are not numbered"),
    "one group": (with_array("groups", np.zeros_like), "groups are not numbered"),
    "constant": (with_array("training", np.zeros_like), "no unit varies"),
}


def written(stored):
    file = io.BytesIO()
    stored.write(file)
    return file.getvalue()


@pytest.mark.parametrize(("archive", "message"), FAULTS.values(), ids=FAULTS)
def test_import_names_the_fault(archive, message):
    with pytest.raises(InputError, match=message):
        read_model(archive)


def test_round_trip_changes_no_byte():
    first = written(read_model(ARCHIVE))
    assert written(read_model(first)) == first


def test_recompressed_archive_opens():
    assert written(read_model(zipped(PARTS))) == written(read_model(ARCHIVE))


def test_any_changed_byte_is_refused_or_harmless():
    intact = written(read_model(ARCHIVE))
    for position in range(0, len(ARCHIVE), 3):
        changed = bytearray(ARCHIVE)
        changed[position] ^= 0xFF
        try:
            stored = read_model(bytes(changed))
        except InputError:
            continue
        assert written(stored) == intact, position


def test_manifest_counts_at_its_size_once_parsed():
    assert read_model(ARCHIVE, 100_000).description.name == "sample"
    with pytest.raises(LimitError, match="UNRIPPLE_MAX_UNPACKED_BYTES"):
        read_model(with_manifest(padding=[[]] * 2000), 100_000)
