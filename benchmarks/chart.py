"""The chart of the ratios in docs/performance.md."""

from harness import HERE, Workload
from matplotlib import rc_context
from matplotlib.figure import Figure
from page import TIMES, Row, ratio

CHART = HERE.parent / "docs" / "ratios.svg"
FASTER, SLOWER, INK = "#2b6cb0", "#dd6b20", "#2d3748"


def figure(rows: list[Row]) -> Figure:
    """Return one bar a row, from 1 to its ratio on a logarithmic axis."""
    ratios = [float(row.ratio.strip(TIMES).replace(",", "")) for row in rows]
    labels = [f"{row.workload}  vs  {row.peer.rpartition(':')[0]}".replace("`", "") for row in rows]
    drawing = Figure(figsize=(9.5, 0.8 + 0.28 * len(rows)), layout="constrained")
    drawing.suptitle(
        "The peer's time over ours (logarithmic scale; below 1 we are slower)",
        color=INK,
        weight="bold",
    )
    drawing.get_layout_engine().set(w_pad=0.3)  # A viewer's font may be wider than ours.
    axes = drawing.subplots()
    colours = [FASTER if value >= 1 else SLOWER for value in ratios]
    axes.barh(labels, [value - 1 for value in ratios], left=1, height=0.62, color=colours)
    for place, value in enumerate(ratios):
        axes.text(1.12 * max(value, 1), place, ratio(value), va="center", color=INK)
    axes.axvline(1, color=INK, linewidth=0.8)
    axes.set(xscale="log", xlim=(min(*ratios, 1) / 1.2, 4 * max(*ratios, 1)))
    axes.set_ylim(len(rows) - 0.4, -0.6)
    axes.xaxis.set_visible(False)
    axes.tick_params(left=False, labelcolor=INK)
    axes.spines[:].set_visible(False)
    return drawing


def draw(rows: list[Row], workloads: list[Workload]) -> None:
    """Write docs/ratios.svg. The same ratios give the same bytes."""
    charted = {workload.id for workload in workloads if workload.charted and workload.peer}
    if rows := [row for row in rows if row.id in charted]:
        with rc_context({"svg.fonttype": "none", "svg.hashsalt": "ratios", "font.size": 9}):
            figure(rows).savefig(CHART, metadata={"Date": None, "Creator": None})
