"""Takes zip files apart and forges them."""

import hashlib
import io
import json
import zipfile
import zlib
from pathlib import Path

import numpy as np

SAMPLES = Path(__file__).parents[1] / "store" / "samples"
ARCHIVE = (SAMPLES / "model-v1.zip").read_bytes()


def members(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def zipped(contents, declared=None, compression=zipfile.ZIP_DEFLATED):
    """`declared` maps a member to the size that the directory states. Its checksum is forged to match."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", compression, compresslevel=1) as archive:
        for name, content in contents.items():
            archive.writestr(name, content)
        for name, size in (declared or {}).items():
            member = archive.getinfo(name)
            member.file_size, member.CRC = size, zlib.crc32(contents[name][:size])
    return file.getvalue()


def with_manifest(parts=None, **fields):
    """The sample archive, with other fields in its manifest."""
    parts = parts or members(ARCHIVE)
    return zipped(parts | {"manifest.json": json.dumps(json.loads(parts["manifest.json"]) | fields)})


def with_npy(name, content):
    """The sample archive, with another file for one array and a checksum that matches."""
    parts = members(ARCHIVE) | {f"{name}.npy": content}
    checksums = json.loads(parts["manifest.json"])["sha256"] | {name: hashlib.sha256(content).hexdigest()}
    return with_manifest(parts, sha256=checksums)


def with_array(name, change):
    file = io.BytesIO()
    np.save(file, change(np.load(io.BytesIO(members(ARCHIVE)[f"{name}.npy"]))))
    return with_npy(name, file.getvalue())


def with_first(name, value):
    return with_array(name, lambda array: np.where(np.arange(array.size).reshape(array.shape), array, value))


def npy_header(shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<f8", "fortran_order": False, "shape": shape})
    return file.getvalue()
