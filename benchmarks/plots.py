"""The plots of docs/performance.md."""

from collections.abc import Mapping, Sequence
from statistics import median

from matplotlib.figure import Figure

_SERIES = {
    "dosearch ms": ("dosearch, the sample", "#999999"),
    "no catalogue ms": ("pyrecover, the sample, no catalogue", "#d98e04"),
    "alone ms": ("pyrecover, the sample, one at a time", "#8fbce0"),
    "batched ms": ("pyrecover, all graphs, batched", "#1f6fb2"),
}


def plot_speed(figures: Mapping[str, Mapping[str, float]], path: str) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for offset, (key, (label, colour)) in enumerate(_SERIES.items()):
        if times := [column[key] for column in figures.values() if key in column]:
            bars = axes.bar(
                [n + 0.21 * (offset - 1.5) for n in range(len(times))], times, 0.2, label=label, color=colour
            )
            axes.bar_label(bars, [f"{time:,.0f}" if time > 10 else f"{time:.2g}" for time in times], fontsize=8)
    axes.set(yscale="log", ylabel="milliseconds a graph")
    axes.set_xticks(range(len(figures)), list(figures))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=8, loc="upper left")
    figure.savefig(path, dpi=110)


def plot_growth(seconds: Mapping[str, Mapping[int, Sequence[float]]], path: str) -> None:
    figure = Figure(figsize=(7, 3.6), layout="constrained")
    axes = figure.subplots()
    for (name, by_size), colour, shift in zip(seconds.items(), ("#1f6fb2", "#d98e04"), (0.97, 1.03), strict=True):
        for size, times in by_size.items():
            axes.scatter([size * shift] * len(times), times, s=8, alpha=0.4, color=colour)
        axes.plot(list(by_size), list(map(median, by_size.values())), color=colour, label=f"{name}, median")
    axes.set(xscale="log", yscale="log", xlabel="variables", ylabel="seconds a graph")
    axes.set_xticks(list(by_size), list(map(str, by_size)))
    axes.spines[["top", "right"]].set_visible(False)
    axes.legend(frameon=False, fontsize=8)
    figure.savefig(path, dpi=110)
