"""The cactus plot."""

from collections.abc import Mapping
from pathlib import Path

from benchmarks.report import Results, answered

_STYLES = {"chcc": ("#0072B2", "-"), "z3": ("#D55E00", "--"), "eldarica": ("#009E73", "-.")}


def cactus(results: Mapping[str, Results], timeout: float, title: str, path: Path) -> None:
    """Plot how many tasks each tool answers within a given time for each."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullFormatter, StrMethodFormatter

    figure = Figure(figsize=(7, 4), layout="constrained")
    axes = figure.subplots()
    for tool, runs in results.items():
        times = sorted(run.seconds for run in answered(runs, timeout))
        colour, dashes = _STYLES[tool]
        label = f"{tool} ({len(times)})"
        counts = range(1, len(times) + 1)
        axes.plot(counts, times, dashes, color=colour, marker=".", markersize=4, label=label)
    axes.set(title=title, xlabel="tasks answered", ylabel="seconds for each task", yscale="log")
    axes.set_xlim(left=0)
    axes.set_ylim(min(0.01, timeout / 10), timeout * 1.2)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path, dpi=150)
