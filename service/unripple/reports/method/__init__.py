"""A paragraph of method, for a paper or a post-mortem.

It says in words what `core/series` and `core/experiments` do with the options that were used, and changes with them.
"""

from unripple.reports.analysis import Analysis
from unripple.reports.method import common, experiment, record


def method(analysis: Analysis) -> str:
    steps = record.steps(analysis) if analysis.over_time else experiment.steps(analysis)
    caveat = "A hit is statistical evidence, not proof of cause; the true cause may not have been measured."
    return " ".join([*common.data(analysis), *steps, *common.knowledge(analysis), caveat])
