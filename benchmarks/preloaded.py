"""Runs the `unripple` command in a process that is forked with everything imported and compiled.

Starting from scratch takes seconds, which would be most of the time of a run that kills hundreds of processes.
"""

import multiprocessing
import os
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # As the command itself would set it. Threads do not survive a fork.

import unripple.cli.serving
import unripple.worker.loop
import unripple.worker.tasks
from unripple.core.kernels import warm_up

warm_up()


def run(arguments: tuple[str, ...], variables: dict[str, str], log: str) -> None:
    multiprocessing.set_start_method("fork", force=True)  # Or each kill would leave named semaphores behind.
    os.environ.clear()
    os.environ.update(variables)
    os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), sys.stderr.fileno())
    unripple.cli.app(list(arguments))
