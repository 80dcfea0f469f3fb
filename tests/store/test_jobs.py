import os
from collections import Counter
from functools import partial

import pytest

from tests.store.support import MODEL, at_once, files, running_job, submit
from unripple.errors import ConflictError, DamagedError, NotFoundError, QueueFullError
from unripple.store.jobs import Idempotency, model_id_of
from unripple.store.outcome import Outcome
from unripple.store.uploads import Upload

RETRY = Idempotency("key", "request")


def test_racing_retries_make_one_job(store):
    jobs = at_once(*[partial(submit, store, RETRY)] * 8)
    assert {job.id for job in jobs} == {jobs[0].id}
    assert files(store) == [f"{jobs[0].id}.npz"]


def test_key_cannot_be_used_for_another_request(store):
    job = submit(store, RETRY)
    with pytest.raises(ConflictError, match=job.id):
        submit(store, RETRY._replace(fingerprint="other"))


def test_racing_submissions_never_overfill_the_queue(open_store):
    store = open_store(max_queued_jobs=3)
    outcomes = at_once(*[partial(submit, store)] * 12)
    assert Counter(map(type, outcomes))[QueueFullError] == 9
    assert store.jobs.counts()["queued"] == len(files(store)) == 3


def test_retry_finds_its_job_in_a_full_queue(open_store):
    store = open_store(max_queued_jobs=1)
    assert submit(store, RETRY).id == submit(store, RETRY).id


def test_cancelled_job_is_never_claimed(store):
    assert store.jobs.cancel(submit(store).id).state == "cancelled"
    assert store.leases.claim("worker") is None
    assert files(store) == []


def test_cancel_leaves_an_ended_job_and_its_model(store):
    job = running_job(store)
    store.leases.finish(job, Outcome(model=MODEL))
    assert store.jobs.cancel(job.id).state == "succeeded"
    assert files(store) == [f"{model_id_of(job.id)}.zip"]


def test_pages_cover_every_job_once(store):
    ids = [submit(store).id for _ in range(4)]
    first = store.jobs.page(None, 2)
    second = store.jobs.page(first.next, 2)
    assert [row.id for row in first.rows + second.rows] == ids[::-1]
    assert second.next is None


@pytest.mark.parametrize("job_id", ["job-0123456789abcdef", "nul\0", "../unripple.db"])
def test_unknown_job(store, job_id):
    with pytest.raises(NotFoundError):
        store.jobs.cancel(job_id)


def test_sweep_removes_only_what_killed_processes_left(store):
    ended = store.jobs.cancel(submit(store).id)
    waiting, root = submit(store), store.folder.root
    unknown_model, being_written = store.folder.model("model-0000000000000001"), root / "tmp" / "new"
    being_submitted = store.folder.upload("job-0000000000000002")
    litter = [root / "tmp" / "old", store.folder.upload("job-0000000000000003")]
    for path in (*litter, unknown_model, store.folder.upload(waiting.id)):
        path.touch()
        os.utime(path, (0, 0))
    for path in (
        being_written,
        being_submitted,
        store.folder.upload(ended.id),
        store.folder.model(model_id_of(ended.id)),
    ):
        path.touch()
    store.jobs.sweep()
    assert set(files(store)) == {unknown_model.name, being_written.name, being_submitted.name, f"{waiting.id}.npz"}


def test_damaged_upload_is_named_as_such(store):
    path = store.folder.upload(submit(store).id)
    path.write_bytes(path.read_bytes().replace(b"'shape': (40, 40)", b"'shape': (40, 40 "))
    with pytest.raises(DamagedError, match="send it again"):
        Upload.read(path)
