"""`direct_sliding`: two-part wedges along each layer and along the base."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal

import numpy as np
from pydantic import Field

from slopecli.analyses import features
from slopecli.analyses.slope.slip import (
    LAYERS_CUT,
    POINTS,
    SURFACES,
    Slip,
    slip_tables,
)
from slopecli.analyses.slope.slip_warnings import clips_a_tail, live_load_note, slip_warnings
from slopecli.analyses.slope.stages import STAGE_COLUMNS, stage_values
from slopecli.case.table import Number
from slopecli.engines.slices.leads import followed
from slopecli.engines.slices.objectives import Objective, Safety, Yield
from slopecli.engines.slices.remembered import recalled
from slopecli.engines.slices.sliding import FLATTEST, FULL, QUICK, Sliding, search_wedges
from slopecli.engines.slices.sliding_planes import sliding_planes
from slopecli.errors import NoSolutionError
from slopecli.model.frame import Frame
from slopecli.plan.by_load_case import LoadCaseAnalysis
from slopecli.plan.headings import at_elevation
from slopecli.plan.job import Job, Result, Step
from slopecli.results import quantities as q
from slopecli.results.tables import DetailTable
from slopecli.units import Dimension

NONE, LENGTH, G = Dimension.NONE, Dimension.LENGTH, Dimension.ACCELERATION
NEAR_FLATTEST = 1.05  # a wedge within this multiple of the flattest angle tried is at that limit
NEAR_END = 0.05  # of the section's height: a wedge that ends this near its edge has reached it


@dataclass(frozen=True, eq=False)
class SlidingDetail:
    """A row's detail: the worst wedge on each plane of a face, and the worst of all."""

    sliding: Sliding
    plane: int
    slip: Slip
    yielding: tuple[Frame, Sliding] | None = None  # the search that gave ky


class DirectSliding(LoadCaseAnalysis):
    """The factor of safety against sliding on a layer, or on the base."""

    methods: list[Literal["janbu", "spencer", "morgenstern_price"]] = Field(
        ["janbu"],
        min_length=1,
        description="The methods of slices that solve each wedge. janbu takes the thrust between "
        "the two parts of the wedge as horizontal, which is conservative.",
    )
    min_base: Number = Field(
        0.5,
        gt=0,
        le=1,
        description="The shortest base that a wedge may slide on, as a fraction of the layer's "
        "length.",
    )
    through_layers: bool = Field(
        True,
        description="Whether the back of a wedge may cut through the layers above. If false, "
        "only wedges that rise behind the layers are tried.",
    )
    with_ky: bool = Field(
        False,
        description="Whether to find the yield acceleration ky as well: the kh at which sliding "
        "starts.",
    )

    supports = features.SLIP_SURFACES_AND_PILES
    columns: ClassVar = {
        "fos": q.FOS,
        "target": q.TARGET,
        "passes": q.PASSES,
        "level": q.length("Elevation of the plane of sliding"),
        "points": POINTS,
        "angle": q.angle("Inclination of the wedge's back"),
        "kh": q.KH,
        "kv": q.KV,
        "layers_cut": LAYERS_CUT,
        "fos_uncut": q.FOS.called("Least F of the wedges that cut no layer").safe_if_empty(),
        "ky": q.KY,
        "surfaces": SURFACES,
    }
    more_columns: ClassVar = STAGE_COLUMNS
    checked = "fos"
    detail_types = (SlidingDetail,)
    finds_own_ky = True
    answers = ("sliding",)
    slowness = 4
    shown = ("fos",)
    basis = (
        "Two-part wedges that slide along each layer, with the strength of its interface, and "
        "along the base. F divides the soil's strength and the passive layers' forces."
    )

    def steps(self, job: Job) -> list[Step]:
        """One step for each load case and method. The case must have layers."""
        if not job.case.layers:
            raise job.error("the case has no layers to slide on. Add [[layers]].")
        return [
            job.step(name, method, "two-part wedges on each layer and the base")
            for name in self.load_case_names(job.case)
            for method in dict.fromkeys(self.methods)
        ]

    def solve(self, job: Job, step: Step) -> Iterator[Result]:
        """Search the wedges on every face, and report the one with the lowest F."""
        load_case, method = job.load_case(step.load_case), str(step.method)
        faces = self._search(job, step, Safety(method, load_case.shaking))
        frame, sliding = min(faces, key=lambda face: face[1].value.min())
        plane, family = np.unravel_index(sliding.value.argmin(), sliding.value.shape)
        slip = Slip(frame, sliding.critical(int(plane)))
        critical, angle = slip.critical, sliding.angle[plane, family]
        if not np.isfinite(critical.value):
            raise NoSolutionError(f"on the worst wedge, {critical.status.cause}. Use janbu.")
        x, y = critical.surface.x[0, [0, 3, 4]], critical.surface.y[0, [0, 3, 4]]  # type: ignore[union-attr]
        points = np.column_stack(frame.world(x, y))
        uncut = min(each.value[:, 0].min() for _, each in faces)
        values: dict[str, Any] = {
            "fos": critical.value,
            "target": load_case.target,
            "passes": critical.value >= load_case.target,
            "level": points[0, 1],
            "points": points[:: frame.sign],
            "angle": np.degrees(angle),
            "kh": critical.outcome.kh[0],
            "kv": critical.outcome.kv[0],
            "layers_cut": int(critical.slices.layers_cut[0]),
            "fos_uncut": uncut if family else critical.value,
            "surfaces": sum(each.solved for _, each in faces),
            **stage_values(critical),
        }
        notes = [] if np.isfinite(uncut) else ["Every wedge that can slide cuts a layer."]
        notes += filter(None, [live_load_note(critical)])
        yielding = None
        if self.with_ky:
            shaken = self._search(replace(job, shaken=True), step, Yield(method))
            yielding = min(shaken, key=lambda face: face[1].value.min())
            ky = yielding[1].value.min()
            values["ky"] = max(ky, 0.0)
            notes += ["It slides with no earthquake."] * bool(ky < 0)
        found = SlidingDetail(sliding, int(plane), slip, yielding)
        warnings = [*_warnings(found, load_case.shaking.jumps), load_case.shaking.warning()]
        yield job.result(step, values, found, warnings, " ".join(notes))

    def _search(self, job: Job, step: Step, objective: Objective) -> list[tuple[Frame, Sliding]]:
        """The wedges of each face that has any."""
        geometry, found, leads = job.case.geometry, [], followed()
        effort = QUICK._replace(targets=leads.targets(objective)) if leads else FULL
        for frame in geometry.frames:
            site = job.site(step.load_case, frame)
            buried = [
                ((frame.x(tier.x), frame.y(tier.y)), (frame.x(tier.toe[0]), frame.y(tier.toe[1])))
                for tier in (geometry.wall.tiers if geometry.wall else ())
            ]
            planes = sliding_planes(site, self.min_base, tuple(buried))
            if len(planes):
                wedges = recalled(
                    search_wedges, site, planes, objective, self.through_layers, effort
                )
                found.append((frame, wedges))
        if not found:
            raise NoSolutionError("no layer lies under a face and above the section's bottom.")
        if not any(each.solved for _, each in found):
            raise NoSolutionError(
                "nothing drives any wedge out of the slope, or the method converges on none of "
                "them."
            )
        return found

    def tables(self, result: Result) -> list[DetailTable]:
        """The worst wedge on each plane of sliding, then the slices of the worst of all."""
        found = result.detail_as(SlidingDetail)
        sliding, world = found.sliding, found.slip.frame.world
        planes, layers = sliding.planes, sliding.site.layers
        worst = np.arange(len(planes)), sliding.value.argmin(axis=1)
        valid = np.where(np.isfinite(sliding.value[worst]), 1.0, np.nan)
        columns = {
            "level": (world(0, planes.y)[1], LENGTH),
            "along": ([layers[i].product.name if i >= 0 else "soil" for i in planes.layer], NONE),
            "strength_share": (planes.share, NONE),
            "fos": (sliding.value[worst], NONE),
            "base_length": ((sliding.corner[worst] - planes.x) * valid, LENGTH),
            "angle": (np.degrees(sliding.angle[worst]) * valid, Dimension.ANGLE),
            "fos_uncut": (sliding.value[:, 0], NONE),
            "fos_cut": (sliding.value[:, 1], NONE),
        }
        return [DetailTable("levels", columns), *slip_tables(found.slip)]

    def mechanism(self, row: Result) -> str:
        """The worst wedge, by its plane of sliding."""
        return f"the wedge that slides{at_elevation(row)}"

    def remarks(self, results: Sequence[Result]) -> Iterator[str]:
        """The elevation of the critical plane in each row, and ky if it was asked for."""
        unit = results[0].job.units.label(LENGTH)
        for row in results:
            if not row.failed:
                ky = f" ky is {row['ky']:.3f}." if row.get("ky") is not None else ""
                yield f"{'/'.join(row.tags)} slides first at elevation {row['level']:g} {unit}.{ky}"


def slip_of(row: Result) -> Slip | None:
    """The critical slip of a row of any analysis, if it has one: a surface, or a wedge."""
    sliding = row.detail_if(SlidingDetail)
    return sliding.slip if sliding else row.detail_if(Slip)


def _warnings(found: SlidingDetail, jumps: bool) -> Iterator[str]:
    critical, sliding = found.slip.critical, found.sliding
    site = sliding.site
    yield from slip_warnings(found.slip)
    grids = (layer.product for layer in site.layers if layer.product.laid_in_fill)
    for name in dict.fromkeys(grid.name for grid in grids if grid.sliding_factor is None):
        yield (
            f'grid "{name}" has no sliding_factor, so sliding along it is resisted by the full '
            "strength of the soil, which may be unsafe. Give the grid a sliding_factor."
        )
    if jumps and clips_a_tail(critical):
        yield (
            "the worst wedge just clips the buried end of a layer. It therefore takes the full "
            "acceleration instead of the reduced one, but gets no help from that layer. See "
            "fos_uncut for the wedges that cut no layer."
        )
    angle = sliding.angle[found.plane, sliding.value[found.plane].argmin()]
    flattest = angle < NEAR_FLATTEST * FLATTEST
    if flattest or critical.surface.right[0, 0] > site.ground.x[-1] - NEAR_END * site.ground.size:
        yield (
            "the worst wedge runs to the end of the section, or is as flat as any that is tried. "
            "A longer one may be less stable: extend the ground."
        )


ANALYSIS = DirectSliding
