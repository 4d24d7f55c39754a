"""Histories, the deformed mesh and the nail forces of each finite element run."""

from collections.abc import Iterator

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from slopecli.analyses.finite_element.rows import DynamicDetail
from slopecli.arrays import Floats
from slopecli.drawing.canvas import FAIL, INK, LAYER, WATER, new_figure, plain
from slopecli.drawing.captions import captioned
from slopecli.engines.dynamic.response import shear_strains
from slopecli.plan.job import Result
from slopecli.units import MM_PER_M, Dimension

EACH_ROW = True
GREY = "#888888"
DRAWN_MOVEMENT = 0.08  # of the height: the most that the mesh is drawn to move


def draw(results: list[Result]) -> Iterator[tuple[str, Figure]]:
    """For each run, the histories, the deformed mesh and any nail forces."""
    for result in results:
        stem = "-".join(result.tags)
        yield (
            f"{stem}-movement",
            captioned(_history(result), "Shaking and movement in time", result),
        )
        yield f"{stem}-mesh", captioned(_mesh(result), "The deformed mesh", result, second=True)
        if result.detail_as(DynamicDetail).nails:
            yield (
                f"{stem}-nail-forces",
                captioned(_nails(result), "Forces along the nails", result, second=True),
            )


def _title(result: Result, what: str) -> str:
    return plain(f"{' / '.join(result.tags)}: {what}")


def _history(result: Result) -> Figure:
    run = result.detail_as(DynamicDetail)
    found, shaking = run.response, run.shaking
    figure = new_figure(10, 7)
    motion, outward, down = figure.subplots(3, sharex=True, height_ratios=[1, 1.6, 1.2])
    times = np.arange(len(shaking.horizontal)) * shaking.dt
    motion.plot(times, shaking.horizontal, color=INK, linewidth=0.6, label="outcrop")
    motion.plot(found.times, found.surface, color=LAYER, lw=0.6, label="ground far behind")
    if shaking.vertical is not None:
        motion.plot(times, shaking.vertical, color=GREY, linewidth=0.6, label="outcrop, upward")
    motion.set(ylabel="acceleration (g)", xlim=(0, found.times[-1]))
    motion.set_title(_title(result, "movement relative to the base"), loc="left")
    for name, moved, colour in (("toe", found.toe, FAIL), ("crest", found.crest, WATER)):
        for axes, values in zip((outward, down), -moved.T * MM_PER_M, strict=True):
            error = result.get(f"{name}_mesh_error_mm") if axes is outward else None
            label = f"{name}, {values[-1]:.1f} mm"
            label += "" if error is None else f" (mesh error {error:.1f})"
            axes.plot(found.times, values, color=colour, label=label)
    if (approximate := result["approximate_mm"]) is not None:
        label = f"approximate method, {approximate:.1f} mm"
        outward.axhline(approximate, color=GREY, linestyle="--", label=label)
    outward.set(ylabel="outward (mm)")
    down.set(ylabel="settlement (mm)", xlabel="time (s)")
    down.invert_yaxis()
    for axes in (motion, outward, down):
        axes.grid(linewidth=0.3)
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def _magnification(run: DynamicDetail) -> float:
    """A round factor on the displacements that makes them visible."""
    largest = max(np.linalg.norm(run.response.displacements, axis=1).max(), 1e-4)
    wanted = max(DRAWN_MOVEMENT * run.model.height / largest, 1.0)
    decade = 10 ** np.floor(np.log10(wanted))
    return float(max(step * decade for step in (1, 2, 5) if step * decade <= wanted))


def _mesh(result: Result) -> Figure:
    """The slope's surroundings with strain contours, over the whole mesh."""
    run = result.detail_as(DynamicDetail)
    model, mesh, frame = run.model, run.model.mesh, result.job.frame
    factor = _magnification(run)

    def drawn(points: Floats) -> Floats:
        return np.column_stack(frame.drawn(*points.T))

    before, after = drawn(mesh.nodes), drawn(mesh.nodes + factor * run.response.displacements)
    strains = 100 * shear_strains(mesh, run.response.displacements)
    # Contours pass through each element's own value at its centre, and means at the nodes.
    nodal = np.bincount(mesh.quads.ravel(), strains.repeat(4)) / np.bincount(mesh.quads.ravel())
    centres = len(after) + np.arange(len(strains)).repeat(4)
    triangles = np.column_stack([mesh.quads.ravel(), np.roll(mesh.quads, -1, 1).ravel(), centres])
    points = np.vstack([after, after[mesh.quads].mean(axis=1)])
    levels = MaxNLocator(10).tick_values(0, max(np.percentile(strains, 99), 0.01))

    figure = new_figure(10, 8)
    near, whole = figure.subplots(2, height_ratios=[1.8, 1])
    unit = frame.units.label(Dimension.LENGTH)
    for axes in (near, whole):
        contours = axes.tricontourf(
            *points.T, triangles, np.append(nodal, strains), levels, cmap="YlOrRd", extend="max"
        )
        quads = list(after[mesh.quads])
        axes.add_collection(PolyCollection(quads, facecolor="none", edgecolor=GREY, lw=0.25))
        axes.plot(*before[mesh.surface].T, color=INK, dashes=(4, 2), linewidth=0.8, label="before")
        if model.nails:
            bars = [after[path] for path in mesh.nails]
            axes.add_collection(LineCollection(bars, color=LAYER, linewidth=1.5, label="nails"))
        if len(model.facing):
            slabs = list(after[model.facing])
            axes.add_collection(LineCollection(slabs, color=INK, linewidth=2, label="facing"))
        axes.plot(*after[[model.toe, model.crest]].T, "o", color=WATER, label="toe and crest")
        axes.set(aspect="equal", xlabel=f"x ({unit})", ylabel=f"elevation ({unit})")
        axes.ticklabel_format(style="plain")

    features = mesh.nodes[[model.toe, model.crest, *(path[-1] for path in mesh.nails)]]
    low = np.maximum(features.min(axis=0) - 0.5 * model.height, mesh.nodes.min(axis=0))
    high = features.max(axis=0) + model.height * np.array([0.9, 0.15])
    window = drawn(np.array([low, high]))
    near.set(xlim=sorted(window[:, 0]), ylim=window[:, 1])
    whole.set_ylim(top=before[:, 1].max() + 0.1 * model.height / frame.scale)
    near.set_title(_title(result, f"after shaking, displacements × {factor:g}"), loc="left")
    whole.set_title(f"the whole model: {len(mesh.quads):,} elements", loc="left")
    figure.legend(*near.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    label = f"shear strain caused by the shaking (%), largest {strains.max():.3g}"
    figure.colorbar(contours, ax=[near, whole], label=label, shrink=0.7, panchor=False)
    return figure


def _nails(result: Result) -> Figure:
    """A panel for each nail, from the highest down."""
    run = result.detail_as(DynamicDetail)
    units, frame = result.job.units, result.job.frame
    unit = units.label(Dimension.LENGTH)
    order = sorted(range(len(run.nails)), key=lambda n: -run.model.nails[n].head[1])
    columns = 1 + (len(order) - 1) // 10
    rows = -(-len(order) // columns)
    figure = new_figure(max(10, 2 * columns), 1.3 + 1.15 * rows)
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    panels = grid.ravel(order="F")
    for axes, number in zip(panels, order, strict=False):
        forces, nail = run.nails[number], run.model.nails[number]
        length = float(np.hypot(*np.subtract(nail.tail, nail.head)))
        along = np.linspace(0, length, 200)[1:-1]
        curves = (
            (along, nail.capacity(along), "capacity", GREY, "--"),
            (forces.distance, forces.static, "under gravity", INK, ".-"),
            (forces.distance, forces.peak, "peak", FAIL, ".-"),
            (forces.distance, forces.final, "after shaking", WATER, ".-"),
        )
        for distance, force, label, colour, style in curves:
            tension = force / units.size(Dimension.LINE_FORCE)
            axes.plot(distance / frame.scale, tension, style, color=colour, label=label, lw=1)
        level = float(frame.drawn(*nail.head)[1])
        axes.set_title(f"nail {number + 1}, head at {level:.2f} {unit}", loc="right", fontsize=8)
        axes.grid(linewidth=0.3)
    for axes in panels[len(order) :]:
        axes.set_visible(False)
    figure.suptitle(_title(result, "tension in the nails"), x=0.01, ha="left", fontsize=10)
    grid[-1, 0].set_xlabel(f"distance from the head ({unit})")
    figure.supylabel(f"tension per unit width ({units.label(Dimension.LINE_FORCE)})", fontsize=9)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
