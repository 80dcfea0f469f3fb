"""How much work the page's own thread does on a long record and on a wide experiment.

The figures are CPU time on Chromium's main thread, so they leave out the server and hold on a busy machine.
Under 100 ms feels instant.
"""

import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from playwright.sync_api import Page, sync_playwright

from benchmarks.common import arguments, print_table
from tests.support.processes import Server

_PATIENCE_MILLISECONDS = 1_800_000
_CONTROLS, _REPLICATES, _CONDITIONS = 12, 3, 4
_SHIFT = 15

Step = tuple[str, Callable[[], object]]


def write_record(path: Path, n_rows: int, n_signals: int) -> None:
    """Noise, with three incidents."""
    values = np.random.default_rng(0).normal(size=(n_rows, n_signals))
    for signal, share in enumerate((0.5, 0.7, 0.9)):
        values[int(share * n_rows) :][: n_rows // 50, signal] += _SHIFT
    times = pd.date_range("2026-01-05", periods=n_rows, freq="min", name="time")
    pd.DataFrame(values, times).add_prefix("signal").to_csv(path, float_format="%.2f")


def write_experiment(path: Path, n_genes: int) -> None:
    """Noise, in which each condition shifts one gene. The samples' names give their conditions."""
    conditions = ["control"] * _CONTROLS + [
        f"drug{chr(65 + at)}" for at in range(_CONDITIONS) for _ in range(_REPLICATES)
    ]
    values = np.random.default_rng(0).normal(size=(n_genes, len(conditions)))
    for gene in range(_CONDITIONS):
        values[gene, _CONTROLS + gene * _REPLICATES :][:_REPLICATES] += _SHIFT
    samples = [f"{condition}_{at}" for at, condition in enumerate(conditions)]
    genes = [f"gene{at}" for at in range(n_genes)]
    pd.DataFrame(values, genes, samples).to_csv(path, index_label="gene", float_format="%.2f")


def record_steps(page: Page, path: Path) -> Iterator[Step]:
    page.get_by_label("File to analyse").set_input_files(path)
    page.get_by_role("region", name="Verdict").wait_for()
    yield "record: open the result", lambda: _reopen(page)
    yield "record: choose another incident", page.locator(".incidents .entry").last.click
    yield "record: point at the timeline", page.get_by_role("img", name="Timeline").hover


def experiment_steps(page: Page, path: Path) -> Iterator[Step]:
    page.get_by_label("File to analyse").set_input_files(path)
    page.get_by_role("button", name="Find the targets").click()
    page.get_by_role("region", name="Verdict").wait_for()
    yield "experiment: open the result", lambda: _reopen(page)
    yield "experiment: open a condition", page.locator(".condition > summary").first.click


def _reopen(page: Page) -> None:
    page.evaluate("dispatchEvent(new Event('hashchange'))")
    page.get_by_role("region", name="Verdict").wait_for()


def timed(page: Page, steps: Iterator[Step]) -> Iterator[tuple[str, str]]:
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def seconds_worked() -> float:
        page.evaluate("new Promise(drawn => requestAnimationFrame(() => requestAnimationFrame(drawn)))")
        metrics = session.send("Performance.getMetrics")["metrics"]
        return float(next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration"))

    for name, act in steps:
        before = seconds_worked()
        act()
        yield name, f"{1000 * (seconds_worked() - before):.0f}"


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--rows", type=int, default=10_000)
    parser.add_argument("--signals", type=int, default=1000)
    parser.add_argument("--genes", type=int, default=20_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright, Server(Path(name, "store")) as server:
        record, experiment = Path(name, "record.csv"), Path(name, "experiment.csv")
        write_record(record, options.rows, options.signals)
        write_experiment(experiment, options.genes)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))

        def rows() -> Iterator[tuple[str, str]]:
            for steps, path in ((record_steps, record), (experiment_steps, experiment)):
                page = browser.new_page()
                page.set_default_timeout(_PATIENCE_MILLISECONDS)
                page.goto(server.url)
                yield from timed(page, steps(page, path))

        print_table(["step", "CPU, ms"], rows())


if __name__ == "__main__":
    main()
