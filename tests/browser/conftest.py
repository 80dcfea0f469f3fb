"""A real Chromium. Every test also checks that the page made no error and spoke to no other origin."""

import os
import shutil
from contextlib import ExitStack
from importlib.util import find_spec

import pytest

from tests.browser.support import Experiment, Visitor
from tests.support.processes import PATIENCE_SECONDS, Server

_CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_FLAGS = ["--disable-gpu"]  # Emulating one takes time from the server.


# Playwright runs an event loop while it is open, which would break other tests if it lasted the session.
@pytest.fixture(scope="module")
def browser():
    if not (find_spec("playwright") and _CHROMIUM):
        stop = pytest.fail if os.environ.get("CI_FULL") else pytest.skip
        stop("The page's tests need the playwright package, and chromium on PATH.")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE_SECONDS / 3)
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=_CHROMIUM, args=_FLAGS) as chromium,
    ):
        yield chromium


@pytest.fixture
def visit(browser):
    """Opens a server's page in a fresh profile."""
    visitors = []

    def open_page(server, path="/", width=1280, **preferences):
        context = contexts.enter_context(
            browser.new_context(viewport={"width": width, "height": 900}, reduced_motion="reduce", **preferences)
        )
        context.set_default_timeout(1000 * PATIENCE_SECONDS)
        visitors.append(Visitor(context.new_page(), server.url))
        visitors[-1].page.goto(server.url + path)
        return visitors[-1]

    with ExitStack() as contexts:
        yield open_page
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture(scope="module")
def experiment(browser, server):
    """Simulated tables, and a model of them. It asks for the browser so that a skipped test starts no server."""
    return Experiment(server)


@pytest.fixture
def visitor(visit, server, experiment):
    """At training and detecting, on the shared server, whose worker has compiled the kernel for `experiment`."""
    return visit(server, "/#steps")


@pytest.fixture
def idle_server(browser, tmp_path):
    """Starts a server with no worker and the given settings."""
    with ExitStack() as servers:
        yield lambda **settings: servers.enter_context(Server(tmp_path / "store", workers=0, **settings))
