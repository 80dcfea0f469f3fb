"""A paragraph of method, for a paper or a post-mortem. Each sentence depends on the options that were used."""

from unripple.errors import counted
from unripple.reports.analysis import Analysis


def method(analysis: Analysis) -> str:
    noun = analysis.noun
    return (
        f"{counted(analysis.request['n_units'], noun)} were analysed with unripple, which builds on network filtering "
        f"(Yang and Kolaczyk). Each {noun} is predicted from the others by a sparse (Lasso) regression. "
        "A hit is statistical evidence, not proof of cause."
    )
