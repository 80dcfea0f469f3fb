"""Run the paper's study, and draw its figures.

python -m benchmarks.study [--replicates 30] [--output docs/images]
"""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from benchmarks.common import arguments, print_table
from unripple.core.simulation.system import SystemSpec
from unripple.core.study import COMPARED, Curves, run_study

_SNRS = range(1, 21)
_TOPOLOGIES = {"er": "Erdős–Rényi", "ba": "Barabási–Albert", "geometric": "geometric"}
_COLOURS = dict(zip(COMPARED, ("#999999", "#E69F00", "#56B4E9", "#009E73", "#D55E00", "#000000"), strict=True))
# Each figure has a row for each setting, and a column for each topology.
_FIGURES: dict[str, dict[str, dict[str, Any]]] = {
    "weights": {
        "laplacian": {},
        **{f"Beta({a:g}, {a:g})": {"weights": "beta", "beta": (a, a)} for a in (0.5, 1, 2)},
    },
    "samples": {f"n = {n}": {"n": n, "weights": "beta"} for n in (20, 50, 100, 150)},
    "mechanisms": {mechanism: {"mechanism": mechanism} for mechanism in ("causal", "local")},
}


@cache
def _study(spec: SystemSpec, n: int, replicates: int) -> Curves:
    return run_study(spec, n, _SNRS, replicates, seed=0)


def curves_of(replicates: int, n: int = 50, **system: Any) -> list[Curves]:
    return [_study(SystemSpec(topology=topology, **system), n, replicates) for topology in _TOPOLOGIES]


def draw(rows: dict[str, list[Curves]], path: Path) -> None:
    figure = Figure(figsize=(10, 0.8 + 2.1 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), len(_TOPOLOGIES), sharex=True, sharey=True)
    for (setting, studies), panels in zip(rows.items(), grid, strict=True):
        for topology, curves, panel in zip(_TOPOLOGIES.values(), studies, panels, strict=True):
            for method, colour in _COLOURS.items():
                misses, error = (100 * np.array(by[method]) for by in (curves.misses, curves.standard_errors))
                style = {"combined": {"linewidth": 2.2}, "true": {"linestyle": ":"}}.get(method, {"linewidth": 1.2})
                panel.plot(_SNRS, misses, color=colour, label=method, **style)
                panel.fill_between(_SNRS, misses - error, misses + error, color=colour, alpha=0.18, linewidth=0)
            panel.set(xlim=(1, 20), ylim=(-1, 100), xticks=[1, 5, 10, 15, 20])
            panel.set_title(f"{topology}, {setting}", fontsize=10)
            panel.spines[["top", "right"]].set_visible(False)
            panel.grid(axis="y", alpha=0.25)
    figure.supxlabel("SNR", fontsize=10)
    figure.supylabel("top picks that miss, % (± one standard error)", fontsize=10)
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=6, frameon=False)
    figure.savefig(path, dpi=90)


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("--replicates", type=int, default=30)
    parser.add_argument("--output", type=Path, default=Path("docs/images"))
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    for name, settings in _FIGURES.items():
        rows = {label: curves_of(options.replicates, **setting) for label, setting in settings.items()}
        draw(rows, options.output / f"study-{name}.png")
        cells = (
            [label, *(" / ".join(f"{100 * c.misses[method][-1]:.1f}" for c in studies) for method in COMPARED)]
            for label, studies in rows.items()
        )
        print_table(("misses at SNR 20, %: ER / BA / geometric", *COMPARED), cells)


if __name__ == "__main__":
    main()
