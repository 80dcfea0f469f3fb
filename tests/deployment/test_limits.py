"""Past a limit comes a clear refusal, from a server with too little memory to try."""

import gzip
import select
from contextlib import ExitStack

import psutil
import pytest

from tests.deployment import forgeries
from tests.deployment.support import MATRIX, connection_to, linux_only, post_head, raw_reply, refusal
from tests.support.archives import ARCHIVE, members, npy_header, with_manifest, zipped
from tests.support.processes import PATIENCE_SECONDS, Server, eventually
from tests.tables.workbooks import workbook

pytestmark = linux_only

MB = 2**20
BODY_BYTES, SPARE_MEMORY = 8 * MB, 400 * MB
LIMITS = {
    "max_body_bytes": BODY_BYTES,
    "max_unpacked_bytes": 16 * MB,
    "max_cells": 1_500_000,
    "max_reply_cells": 10_000,
    "max_queued_jobs": 2,
}
PARTS = members(ARCHIVE)


def json_list(name, item, count):
    return b'{"data":[[1]],"%s":[%s]}' % (name, b",".join([item] * count))


TOO_LARGE = {
    "body": ("/train", lambda: b"0" * (BODY_BYTES + 1), "BODY_BYTES"),
    "chunked body": ("/train", lambda: iter([b"0" * MB] * 9), "BODY_BYTES"),
    "gzip": ("/train", lambda: gzip.compress(b"0" * MB) * 4000, "UNPACKED_BYTES"),
    "csv cells": ("/train", lambda: b"1,2,3,4\n" * 500_000, "CELLS"),
    "npy header": ("/train", lambda: npy_header((10**6, 10**6)), "CELLS"),
    "xlsx cells": ("/train", forgeries.workbook_with_far_cell, "CELLS"),
    "parquet bytes": ("/train", lambda: forgeries.parquet_of_text(17 * MB), "UNPACKED_BYTES"),
    "json cells": ("/train", lambda: json_list(b"data", b"0", 4_000_000), "CELLS"),
    "json rows": ("/train", lambda: json_list(b"data", b"[]", 1_000_000), "CELLS"),
    "json depth": ("/train", lambda: b'{"data":' + b"[" * 50_000, "JSON_DEPTH"),
    "archive": ("/models", lambda: zipped(PARTS | {"mean.npy": bytes(17 * MB)}), "UNPACKED_BYTES"),
    "manifest": ("/models", lambda: with_manifest(units=[0] * MB), "UNPACKED_BYTES"),
    "simulated units": ("/simulate?p=1000000", bytes, "SIMULATION_UNITS"),
    "simulated edges": ("/simulate?p=10000&mean_degree=9000", bytes, "SIMULATION_EDGES"),
    "simulated samples": ("/simulate?n=1000000000", bytes, "REPLY_CELLS"),
    "study": ("/evaluate?p=5000&replicates=1000", bytes, "STUDY_CELLS"),
    "detections": ("/detect?model=sample", lambda: b"a,b,c,d,e,f\n" + b"1,2,3,4,5,6\n" * 1000, "REPLY_CELLS"),
}
FORGED = {
    "xlsx with a hidden tail": ("/train", forgeries.workbook_with_hidden_tail),
    "xlsx with a disguised sheet": ("/train", forgeries.workbook_with_disguised_sheet),
    "xlsx of another format": ("/train", forgeries.workbook_of_another_format),
    "the same, gzipped": ("/detect?model=sample", lambda: gzip.compress(forgeries.workbook_of_another_format())),
    "parquet footer": ("/train", lambda: forgeries.parquet_with_false_footer(200 * MB)),
    "archive member": ("/models", lambda: zipped(PARTS | {"mean.npy": bytes(SPARE_MEMORY)}, {"mean.npy": 100})),
}


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("store"), workers=0, **LIMITS) as server:
        server.http.post("/models", content=ARCHIVE).raise_for_status()
        process = psutil.Process(server.popen.pid)
        process.rlimit(psutil.RLIMIT_DATA, (process.memory_info().data + SPARE_MEMORY,) * 2)
        yield server


@pytest.mark.parametrize(("path", "body", "limit"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_refusal_names_the_limit(capped, path, body, limit):
    assert f"UNRIPPLE_MAX_{limit}" in refusal(capped.http.post(path, content=body()), 413)


@pytest.mark.parametrize(("path", "body"), FORGED.values(), ids=FORGED)
def test_forged_size_is_refused_as_damage(capped, path, body):
    reply = capped.http.post(path, content=body())
    assert reply.status_code in (413, 422)
    assert any(word in reply.json()["detail"] for word in ("damaged", "not an intact")), reply.text


def test_honest_workbook_is_read_under_the_cap(capped):
    reply = capped.http.post("/preview", content=workbook(Data=[list("abcdef"), *MATRIX]))
    assert reply.raise_for_status().json()["first_values"][0] == MATRIX[0][:5]


def test_declared_size_is_refused_before_the_body_is_sent(capped):
    with connection_to(capped) as connection:
        connection.sendall(post_head(10**12))
        assert raw_reply(connection)["status"] == 413


def test_endless_header_is_cut_off(capped):
    with connection_to(capped) as connection:
        connection.sendall(b"GET /healthz HTTP/1.1\r\nX: ".ljust(2**17 + 1, b"x"))
        assert raw_reply(connection)["status"] == 431


@pytest.mark.parametrize(
    "body",
    [
        lambda: json_list(b"groups", b"null", 1_400_000),
        lambda: b'{"data":[[1]],%s}' % b",".join(b'"%x":0' % number for number in range(700_000)),
    ],
    ids=["bad labels", "unknown options"],
)
def test_million_mistakes_get_a_short_answer(capped, body):
    assert "The options are" in refusal(capped.http.post("/train", content=body()), 422)


def test_unfinished_uploads_cannot_fill_memory(capped):
    with ExitStack() as stack:
        uploads = [stack.enter_context(connection_to(capped)) for _ in range(5)]
        for upload in uploads:
            upload.sendall(post_head(BODY_BYTES) + b"0" * (BODY_BYTES - 1))
        answered = select.select(uploads, [], [], PATIENCE_SECONDS)[0]
        assert raw_reply(answered[0])["status"] == 429
        assert capped.http.post("/preview", json={"data": MATRIX}).status_code == 200
    eventually(lambda: capped.http.post("/train", content=b"\0" * BODY_BYTES).status_code == 422)


def test_full_queue_says_when_to_come_back(capped):
    first, _ = capped.submit(MATRIX), capped.submit(MATRIX)
    reply = capped.http.post("/train", json={"data": MATRIX})
    assert "UNRIPPLE_MAX_QUEUED_JOBS" in refusal(reply, 429)
    assert int(reply.headers["retry-after"]) > 0
    capped.http.post(f"/jobs/{first['id']}/cancel")
    assert capped.submit(MATRIX)["state"] == "queued"
