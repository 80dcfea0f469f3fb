"""What each kind of job computes."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from sqlalchemy import Row

from unripple.core.caveats import fit_warnings
from unripple.core.detection.baseline import Baseline
from unripple.core.fit import FitOptions, fit_network
from unripple.core.parallel import BlockRunner, on_cores
from unripple.core.simulation.system import SystemSpec
from unripple.core.study import run_study
from unripple.errors import ClusterError
from unripple.settings import Settings
from unripple.store.folder import Folder
from unripple.store.model_file import Description, StoredModel, TrainedWith
from unripple.store.uploads import Upload

Report = Callable[[float], None]


def train(job: Row[Any], folder: Folder, settings: Settings, report: Report) -> StoredModel:
    upload = Upload.read(folder.upload(job.id))
    options = TrainedWith(**job.request["options"])
    fit_options = FitOptions(options.folds, options.seed, options.penalty, upload.groups)
    model = fit_network(upload.values, fit_options, _runner(settings), report)
    warnings = [*job.warnings, *fit_warnings(model, Baseline(model), upload.units, upload.groups is not None)]
    description = Description(
        name=job.request["name"], units=upload.units, named=upload.named, options=options, warnings=warnings
    )
    return StoredModel(description, model)


def evaluate(request: dict[str, Any], report: Report) -> dict[str, Any]:
    options = request["options"]
    curves = run_study(
        SystemSpec.among(options),
        options["n"],
        options["snr"],
        options["replicates"],
        options["seed"],
        report,
    )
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
