"""Shorthands for the tests that run, break and kill real processes."""

import http.client
import json
import socket
import sys
from contextlib import contextmanager

import numpy as np
import pytest

from tests.support.processes import PATIENCE_SECONDS, eventually

MATRIX = np.random.default_rng(0).standard_normal((20, 6)).cumsum(axis=1).round(3).tolist()
# A study that outlasts any test's patience, and the setting that lets it in.
ENDLESS_STUDY = {"p": 1000, "n": 200, "replicates": 1000}
ANY_STUDY = {"max_study_cells": 10**10}

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="sets another process's resource limits")


def running_study(server):
    job = server.http.post("/evaluate", json=ENDLESS_STUDY).raise_for_status().json()
    eventually(lambda: now(server, job)["state"] == "running")
    return job


def now(server, job):
    return server.get(f"/jobs/{job['id']}")


def detect(server, model, data=MATRIX[0]):
    return server.http.post("/detect", json={"model": model, "data": data})


def files_of(job, store):
    """Its upload, its model and their temporary files, by folder."""
    return [path.parent.name for path in store.glob(f"*/*{job['id'].removeprefix('job')}*")]


def refusal(reply, status):
    """The problem's detail."""
    assert (reply.status_code, reply.headers["content-type"]) == (status, "application/problem+json"), reply.text
    return reply.json()["detail"]


@contextmanager
def connection_to(server):
    address = server.http.base_url
    with socket.create_connection((address.host, address.port), PATIENCE_SECONDS) as connection:
        yield connection


def post_head(length, path="/train"):
    return f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n".encode()


def raw_reply(connection):
    """The JSON of the next reply."""
    with http.client.HTTPResponse(connection) as reply:
        reply.begin()
        return json.load(reply)


def metric(server, name):
    lines = server.http.get("/metrics").raise_for_status().text.splitlines()
    return sum(float(line.rpartition(" ")[2]) for line in lines if line.startswith(f"{name} "))
