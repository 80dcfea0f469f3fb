"""What each kind of job computes."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from sqlalchemy import Row

from unripple.analysis.assignment import Answer, Assignment, Report
from unripple.analysis.incidents.investigation import investigate
from unripple.analysis.model import LoadedModel
from unripple.analysis.precedents import most_similar, signatures_of
from unripple.analysis.screening.conditions import screen
from unripple.analysis.training import train
from unripple.core.parallel import BlockRunner, on_cores
from unripple.core.simulation.system import SystemSpec
from unripple.core.study import run_study
from unripple.errors import ClusterError, quote
from unripple.settings import Settings
from unripple.store import Store
from unripple.store.jobs import model_id_of
from unripple.store.outcome import Outcome
from unripple.store.uploads import Upload

# For each kind of analysis: its function, and what its result calls the list of findings.
_ANALYSES: dict[str, tuple[Callable[[Assignment], Answer], str]] = {
    "investigate": (investigate, "incidents"),
    "screen": (screen, "results"),
}


def perform(job: Row[Any], store: Store, settings: Settings, report: Report) -> Outcome:
    if job.kind == "evaluate":
        return Outcome(result=_evaluate(job.request["options"], report))
    model_id = job.request.get("judged_by")
    task = Assignment(
        upload=Upload.read(store.folder.upload(job.id)),
        options=job.request["options"],
        name=job.request["name"],
        warnings=job.warnings,
        model=LoadedModel(model_id, store.models.load(model_id)) if model_id else None,
        runner=_runner(settings),
        report=report,
    )
    if job.kind == "train":
        stored = train(task)
        return Outcome(model=stored, warnings=stored.description.warnings)
    return _analyse(job, task, store)


def _analyse(job: Row[Any], task: Assignment, store: Store) -> Outcome:
    analysis, findings_name = _ANALYSES[job.kind]
    answer = analysis(task)
    warnings = [*task.warnings, *answer.warnings]
    signatures = signatures_of(answer.moves, task.upload.units)
    if collection := task.options.get("precedents"):
        past = store.precedents.in_collection(collection)
        if not past:
            warnings.append(f"The collection {quote(collection)} has no precedents yet, so there is none to compare.")
        for finding, similar in zip(answer.findings, most_similar(signatures, past), strict=True):
            finding["similar"] = similar
    model_id = model_id_of(job.id) if answer.learnt else job.request.get("judged_by")
    result = {"model_id": model_id, "warnings": warnings, **answer.about, findings_name: answer.findings}
    return Outcome(result, answer.learnt, warnings, {"charts": answer.charts, "signatures": signatures})


def _evaluate(options: dict[str, Any], report: Report) -> dict[str, Any]:
    system = SystemSpec.among(options)
    curves = run_study(system, options["n"], options["snr"], options["replicates"], options["seed"], report)
    return {"snr": options["snr"], **asdict(curves)}


def _runner(settings: Settings) -> BlockRunner:
    if settings.dask_scheduler is None:
        return on_cores(settings.cores)
    try:
        from unripple.worker.cluster import on_cluster
    except ImportError as error:
        raise ClusterError(
            "UNRIPPLE_DASK_SCHEDULER is set, but Dask is not installed. Install unripple with the [dask] extra."
        ) from error
    return on_cluster(settings.dask_scheduler, settings.dask_timeout_seconds)
