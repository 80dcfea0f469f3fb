"""The shapes of the replies. Large ones are built as plain dicts, and a test holds them to these."""

from unripple.api.replies.common import Health, Listing, Problem
from unripple.api.replies.detection import Detection
from unripple.api.replies.investigation import Watch
from unripple.api.replies.jobs import Job
from unripple.api.replies.knowledge import Precedent
from unripple.api.replies.models import Diagnostics, Model, Network, SimulatedSeries, Simulation, UnitQuality
from unripple.api.replies.tables import Preview

__all__ = [
    "Detection",
    "Diagnostics",
    "Health",
    "Job",
    "Listing",
    "Model",
    "Network",
    "Precedent",
    "Preview",
    "Problem",
    "SimulatedSeries",
    "Simulation",
    "UnitQuality",
    "Watch",
]
