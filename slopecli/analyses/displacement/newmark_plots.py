"""Sliding blocks: each result's history, and displacement against ky."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from slopecli.analyses.displacement.newmark_analysis import NewmarkDetail
from slopecli.analyses.figures import Drawing
from slopecli.arrays import Floats
from slopecli.drawing.canvas import FAIL, INK, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.drawing.record import thinned
from slopecli.engines.newmark import SlidingHistory
from slopecli.engines.newmark.suite import WORDS, statistic_of
from slopecli.plan.job import Result
from slopecli.units import MM_PER_M, Dimension

MAX_HISTORIES = 24  # beyond this, only each record's lowest ky is drawn
MAX_NAMED = 10  # records in a legend
CURVE_POINTS = 40
FLOOR_MM = 0.1
STRONG = 0.2  # of the peak acceleration: weaker shaking at a record's ends may be cropped
POLARITIES = (("normal", FAIL, 1), ("inverse", WATER, -1))


def draw(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    """Named figures: displacement against ky, then the rows' time histories."""
    for drawing in apart(results):
        yield from drawing()


def apart(results: Sequence[Result]) -> list[Drawing]:
    """Each of those figures, to be drawn by itself."""
    lowest = min(row["ky"] for row in results)
    shown = [row for row in results if len(results) <= MAX_HISTORIES or row["ky"] == lowest]
    return [partial(_of_all, results), *(partial(_of_one, row) for row in shown)]


def _of_all(results: Sequence[Result]) -> Iterator[tuple[str, Figure]]:
    text = "Displacement against yield acceleration"
    yield f"{results[0]['analysis']}-displacement-ky", captioned(against_ky(results), text)


def _of_one(row: Result) -> Iterator[tuple[str, Figure]]:
    text = "Acceleration, velocity and sliding in time"
    yield "-".join(row.tags), captioned(history(row), text, row)


def history(row: Result) -> Figure:
    """Acceleration, sliding velocity and displacement against time, in both polarities."""
    detail = row.detail_as(NewmarkDetail)
    record, block, units = detail.record, detail.block, row.job.units
    figure = new_figure(10, 7, stacked=True)
    top, middle, bottom = figure.subplots(3, sharex=True, height_ratios=[3, 2, 2])
    figure.suptitle(
        plain(
            f"{row['analysis']}: {record.name}, {row['model']} block, ky = {row['ky']:.3f}, "
            f"displacement {row['displacement_mm']:.1f} mm"
        )
    )
    histories = [block.history(row["ky"], inverse=sign < 0) for _, _, sign in POLARITIES]
    shown = _eventful(block.driving, histories)

    def line(values: Floats) -> tuple[Floats, Floats]:
        time, kept = thinned(values[shown], record.dt)
        return time + shown.start * record.dt, kept

    rigid = block.response is None
    top.plot(
        *line(record.acceleration),
        color=INK if rigid else "0.7",
        lw=0.6,
        label=f"ground, peak {record.pga:.3f} g",
    )
    if not rigid:
        label = f"mass if it did not slide, peak {row['kmax']:.3f} g"
        top.plot(*line(block.driving), color=INK, lw=0.6, label=label)
    for (name, colour, sign), sliding in zip(POLARITIES, histories, strict=True):
        width = 0.9 if block.vertical is None else 0.5
        top.plot(*line(sign * sliding.ky), color=colour, lw=width, label=f"ky, {name}")
        speed = sliding.velocity / units.size(Dimension.VELOCITY)
        middle.plot(*line(speed), color=colour, lw=0.8)
        label = f"{name}: {sliding.total * MM_PER_M:.1f} mm"
        if sliding.velocity[-1] > 0:
            label += ", with its slide after the record's end"
        bottom.plot(*line(sliding.displacement * MM_PER_M), color=colour, label=label)
    if row.get("allowable_mm"):
        of = f", for the suite's {WORDS[row['statistic']]}" if "statistic" in row else ""
        bottom.axhline(row["allowable_mm"], color=INK, ls="--", lw=0.8, label=f"allowable{of}")
    top.legend(ncols=4, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1)
    bottom.legend(ncols=3, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0.1)
    top.set_ylabel("acceleration (g)")
    middle.set(ylabel=f"sliding velocity ({units.label(Dimension.VELOCITY)})", ylim=(0, None))
    cut = shown.start > 0 or shown.stop < record.samples
    time = f"time (s), of a record of {record.duration:.4g} s" if cut else "time (s)"
    bottom.set(ylabel="displacement (mm)", xlabel=time, ylim=(0, None))
    for axes in (top, middle, bottom):
        axes.margins(x=0)
        axes.grid(color="0.92")
    return figure


def _eventful(driving: Floats, histories: Sequence[SlidingHistory]) -> slice:
    """The samples with strong shaking or any sliding, unless they are most of the record."""
    active = np.abs(driving) >= STRONG * np.abs(driving).max()
    for sliding in histories:
        active |= np.diff(sliding.displacement, prepend=0.0) > 0
    first, last = np.flatnonzero(active)[[0, -1]].tolist()
    margin = max((last - first) // 8, 50)
    if last - first + 2 * margin > 0.6 * len(driving):
        return slice(0, len(driving))
    return slice(max(first - margin, 0), last + margin)


def against_ky(results: Sequence[Result]) -> Figure:
    """Each record's displacement over a range of ky, with the statistics of the suite."""
    blocks = {row["accelerogram"]: row.detail_as(NewmarkDetail).block for row in results}
    asked = [row["ky"] for row in results]
    peak = max(max(float(np.abs(b.driving).max()) for b in blocks.values()), *asked)
    start = min(0.05 * peak, *asked)
    kys = np.union1d(start + (peak - start) * np.linspace(0, 1, CURVE_POINTS) ** 1.5, asked)
    curves = np.array([b.displacements(kys).max(axis=1) * MM_PER_M for b in blocks.values()])

    figure = new_figure(9, 5.5, stacked=True)
    axes = figure.subplots()
    named = len(blocks) <= MAX_NAMED
    lines: list[Line2D] = []
    labels = []
    for name, curve in zip(blocks, curves, strict=True):
        (line,) = axes.plot(kys, curve, lw=1.1, color=None if named else "0.7")
        own = [(r["ky"], r["displacement_mm"]) for r in results if r["accelerogram"] == name]
        axes.plot(*zip(*own, strict=True), "o", ms=4, color=line.get_color())
        if named or not lines:
            lines.append(line)
            labels.append(plain(name[:40]) if named else f"each of {len(blocks)} records")
    chosen = results[0].get("statistic")
    # A suite in which a record has no result has no statistics.
    if len(blocks) > 1 and results[0].get("suite_median_mm") is not None:
        for statistic, style in (("median", "-"), ("mean", ":"), ("p84", "--")):
            width = 2.6 if statistic == (chosen or "median") else 1.3
            values = statistic_of(curves, statistic)
            lines += axes.plot(kys, values, style, color=INK, lw=width, zorder=1.8)
            labels.append(WORDS[statistic])
        if chosen:
            judged = {row["ky"]: row[row.job.analysis.checked_column] for row in results}
            lines += axes.plot(list(judged), list(judged.values()), "D", ms=7, color=INK, mfc="w")
            labels.append(f"result: the {WORDS[chosen]}")
    if allowable := results[0].get("allowable_mm"):
        lines.append(axes.axhline(allowable, color=FAIL, ls="-.", lw=0.9))
        labels.append(f"allowable, {allowable:g} mm")
    if kh := results[0].get("kh"):
        lines.append(axes.axvline(kh, color=FAIL, lw=0.9))
        labels.append(f"kh = {kh:.3f}")
    axes.set_ylim(FLOOR_MM, 1.5 * max(float(curves.max()), allowable or 0, 10 * FLOOR_MM))
    axes.set(yscale="log", xlim=(0, 1.02 * peak))
    axes.set(xlabel="yield acceleration ky (g)", ylabel="displacement, the larger polarity (mm)")
    title = f"{results[0]['analysis']}: {results[0]['model']} block; dots are the results"
    figure.suptitle(plain(title), size=10)
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(color="0.9", which="both")
    figure.legend(lines, labels, loc="upper right", bbox_to_anchor=(1, 0.95))
    return figure
