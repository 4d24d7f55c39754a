"""section.dxf: the section, its layers and the critical surfaces, on the case's own coordinates.

Each line has a DXF layer of its own, so that a case can read it back.
"""

import io
from collections.abc import Iterable
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from slopecli.arrays import Floats
from slopecli.case.case import Case
from slopecli.case.water import Water
from slopecli.console.terminal import printable
from slopecli.model.frame import Frame
from slopecli.model.profile import Profile
from slopecli.plan.job import Result
from slopecli.plan.water_lines import found_water_table
from slopecli.results.numbers import number
from slopecli.storage.names import Names
from slopecli.survey.dxf_file import import_ezdxf
from slopecli.survey.lengths import DXF_CODES
from slopecli.units import Dimension

RED, GREEN, BLUE, MAGENTA, INK, GREY, BROWN = 1, 3, 5, 6, 7, 8, 32  # AutoCAD's colour numbers
NOTES = "NOTES"


@runtime_checkable
class Outlined(Protocol):
    """The detail of a result that may have a slip surface."""

    @property
    def frame(self) -> Frame:
        """The local axes that the outline is in."""

    @property
    def outline(self) -> tuple[Floats, Floats] | None:
        """The x and the y of the surface, if there is one."""


def require() -> None:
    """Refuse now, rather than after the analyses, if DXF cannot be written."""
    import_ezdxf()


def drawing(case: Case, results: Iterable[Result] = (), caveat: str = "") -> bytes:
    """The content of a DXF file of the case, with the critical surface of each result.

    A `caveat` is written under the title.
    """
    sheet = _Drawing(case)
    sheet.ground()
    sheet.caveat(caveat)
    sheet.wall()
    sheet.water()
    sheet.loads()
    sheet.layers()
    sheet.piles()
    for result in results:
        sheet.surface(result)
    return sheet.finish()


def dxf_text(text: str) -> str:
    """A user's text as plain DXF text, in which ^ starts a control code, and %% a symbol."""
    text = printable(text[:200]).replace("\n", " ").replace("^", "^ ")
    return text.replace("%%", "% %").replace("\\", "/")


def dxf_bytes(document: Any) -> bytes:
    """The content of a drawing's file."""
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode(errors="replace")


def _outline(result: Result) -> Floats | None:
    """A result's slip surface in the case's coordinates, if it has one."""
    detail = result.detail_as(object)
    if isinstance(detail, Outlined) and detail.outline is not None:
        return np.column_stack(detail.frame.drawn(*detail.outline))
    return np.array(result["points"]) if result.get("points") else None


class _Drawing:
    def __init__(self, case: Case) -> None:
        self.case, self.geometry = case, case.geometry
        unit = case.unit_system.label(Dimension.LENGTH)
        self.document = import_ezdxf().new("R2010", units=DXF_CODES[unit])
        self.space = self.document.modelspace()
        self.names = Names(["0", "Defpoints"])
        self.profile = Profile.through(self.geometry.points)
        self.ends = self.profile.x[[0, -1]]
        self.lettering = self.geometry.ground().size / self.geometry.frame.scale / 30
        self.captions = 0
        self._layer(NOTES, INK)

    def _layer(self, name: str, colour: int) -> dict[str, Any]:
        name = self.names.claim(name)
        self.document.layers.add(name, color=colour)
        return {"layer": name}

    def _line(self, name: str, colour: int, points: ArrayLike | None, closed: bool = False) -> None:
        if points is not None:
            corners = np.asarray(points).tolist()
            self.space.add_lwpolyline(corners, close=closed, dxfattribs=self._layer(name, colour))

    def _level(self, name: str, colour: int, level: float | None) -> None:
        self._line(name, colour, None if level is None else [(x, level) for x in self.ends])

    def _text(self, text: str, x: float, y: float, layer: dict[str, Any]) -> None:
        text = dxf_text(text)
        self.space.add_text(text, height=self.lettering, dxfattribs={**layer, "insert": (x, y)})

    def _caption(self, text: str, layer: dict[str, Any]) -> None:
        """A line of text under the section."""
        self.captions += 1
        y = self.geometry.bottom - 1.8 * self.lettering * (self.captions + 1)
        self._text(text, self.ends[0], y, layer)

    def ground(self) -> None:
        section = self.geometry.section
        self._caption(self.case.title or self.case.name, {"layer": NOTES})
        self._line("GROUND", INK, self.geometry.points)
        self._level("BOTTOM", GREY, self.geometry.bottom)
        self._line("HARD-BASE", GREY, section.hard_base)
        for i, zone in enumerate(section.zones):
            self._line(f"ZONE-{i}-{zone.soil}", BROWN, zone.polygon or zone.top, bool(zone.polygon))

    def caveat(self, text: str) -> None:
        if text:
            self._caption(text, {"layer": NOTES})

    def wall(self) -> None:
        """The facing of each tier, and a footing with the loads that it carries."""
        if (wall := self.case.wall) is None:
            return
        for tier, outline in enumerate(wall.facing_outlines() if wall.facing_width else (), 1):
            self._line(f"FACING-{tier}", GREY, outline, closed=True)
        if (footing := wall.footing) is None:
            return
        layer, toe, base = self._layer("FOOTING", GREY), wall.footing_span[0], wall.tiers[-1].top
        self.space.add_line((toe, base), (toe + footing.width, base), dxfattribs=layer)
        for _, front, back, bottom, top in footing.concrete():
            corners = np.add(
                [(front, bottom), (back, bottom), (back, top), (front, top)], (toe, base)
            )
            self.space.add_lwpolyline(corners.tolist(), close=True, dxfattribs=layer)
        unit = self.case.unit_system.label(Dimension.LINE_FORCE)
        for i, load in enumerate(footing.loads):
            x, y = np.add(footing.point_of(load), (toe, base)).tolist()
            if force := float(np.hypot(load.vertical, load.horizontal)):
                reach = (4 + 1.5 * i) * self.lettering / force
                tail = (x + reach * load.horizontal, y + reach * load.vertical)
                self.space.add_line(tail, (x, y), dxfattribs=layer)
                self._text(f"{load.name or load.kind}: {force:g} {unit}", *tail, layer)

    def _flow(self, water: Water, suffix: str) -> None:
        """The water table that a seepage gives, its drains, and points of pore pressure."""
        if water.seepage:
            if line := found_water_table(self.case, water):
                self._line(f"WATER{suffix}", BLUE, np.column_stack([line.x, line.y]))
            for i, drain in enumerate(water.seepage.drains):
                self._line(f"DRAIN-{i}{suffix}", BLUE, drain.line)
        if water.pore_pressures:
            layer = self._layer(f"PORE-PRESSURES{suffix}", BLUE)
            for x, y, u in water.pore_pressures:
                self.space.add_point((x, y), dxfattribs=layer)
                self._text(f"{u:g}", x, y, layer)

    def water(self) -> None:
        waters = {"": self.case.water}
        waters |= {f"-{name}": each.water for name, each in self.case.load_cases.items()}
        falls = ((name, each.drawdown) for name, each in self.case.load_cases.items())
        waters |= {f"-BEFORE-{name}": fall.before for name, fall in falls if fall}
        for suffix, water in waters.items():
            if water:
                self._line(f"WATER{suffix}", BLUE, water.phreatic)
                self._flow(water, suffix)
                self._level(f"FREE-WATER{suffix}", BLUE, water.external_level)
        for name, soil in self.case.soils.items():
            self._line(f"PIEZOMETRIC-{name}", BLUE, soil.piezometric)

    def loads(self) -> None:
        case, ground, rise = self.case, self.profile, 2 * self.lettering
        if not case.surcharges and not case.line_loads:
            return
        layer, label = self._layer("LOADS", MAGENTA), case.unit_system.label
        for i, load in enumerate(case.surcharges):
            left, right = np.clip(sorted(load.x), *self.ends)
            inner = (ground.x > left) & (ground.x < right)
            x = np.r_[left, ground.x[inner], right]
            y = np.r_[ground.at(left), ground.y[inner], ground.before(right)]
            top = y + rise * (1 + i)
            outline = [(left, y[0]), *zip(x, top, strict=True), (right, y[-1])]
            self.space.add_lwpolyline(outline, dxfattribs=layer)
            values = " to ".join(dict.fromkeys(f"{each:g}" for each in load.pressures))
            self._text(f"{values} {label(Dimension.STRESS)}", left, top[0] + rise / 6, layer)
        for point in case.line_loads:
            foot, angle = (point.x, float(ground.at(point.x))), np.radians(point.angle)
            tail = (foot[0] - 2 * rise * np.sin(angle), foot[1] + 2 * rise * np.cos(angle))
            self.space.add_line(tail, foot, dxfattribs=layer)
            self._text(f"{point.force:g} {label(Dimension.LINE_FORCE)}", *tail, layer)

    def layers(self) -> None:
        layers: dict[str, dict[str, Any]] = {}
        for group in self.case.layers:
            name = f"{group.kind.upper()}-{group.product_name}"
            if name not in layers:
                layers[name] = self._layer(name, GREEN)
            for head, tail in self.geometry.layer_ends(group).tolist():
                self.space.add_line(head, tail, dxfattribs=layers[name])

    def piles(self) -> None:
        layer = self._layer("PILES", GREY) if self.case.piles else {}
        for row in self.case.piles:
            head = float(max(self.profile.at(row.x), self.profile.before(row.x)))
            self.space.add_line((row.x, head), (row.x, head - row.length), dxfattribs=layer)

    def surface(self, result: Result) -> None:
        if result.failed or (points := _outline(result)) is None:
            return
        layer = self._layer("-".join(["SURFACE", *result.tags]), RED)
        self.space.add_lwpolyline(points.tolist(), dxfattribs=layer)
        values = (f"{key} = {number(result.get(key))}" for key in result.job.analysis.shown[:1])
        self._caption(f"{', '.join(result.tags)}: {''.join(values)}", layer)

    def finish(self) -> bytes:
        bottom, top = self.geometry.bottom, self.profile.y.max()
        height = max(1.6 * (top - bottom), 0.7 * np.ptp(self.ends))
        self.document.set_modelspace_vport(height, (self.ends.mean(), (top + bottom) / 2))
        return dxf_bytes(self.document)
