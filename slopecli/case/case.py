"""A whole case file."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PrivateAttr,
    SerializeAsAny,
    ValidationInfo,
    model_validator,
)

from slopecli import limits
from slopecli.api_link import api
from slopecli.case.accelerograms import Accelerogram
from slopecli.case.analysis import AnalysisKeys, analysis_class, analysis_types
from slopecli.case.corridor import Chainage, Corridor
from slopecli.case.expect import Expectation
from slopecli.case.facings import Facing
from slopecli.case.geometry import Geometry
from slopecli.case.load_cases import LoadCase
from slopecli.case.load_sets import loading_errors, share_out
from slopecli.case.loads import LineLoad, Load, Surcharge
from slopecli.case.paths import KeyPath
from slopecli.case.piles import Piles
from slopecli.case.project import Project
from slopecli.case.reinforcement import Grid, Layers, Nail
from slopecli.case.review import ReviewKeys
from slopecli.case.section import Section
from slopecli.case.soils import AnySoil, Water
from slopecli.case.source import Source
from slopecli.case.spectra import Spectrum
from slopecli.case.steel import Steel
from slopecli.case.table import KeyProblem, Table, key_error
from slopecli.case.variants import MOST_NAMED, Changes, VariantTable
from slopecli.case.wall import Wall
from slopecli.errors import Problem, suggest
from slopecli.model.products.base import Product
from slopecli.units import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMAT = 1


def as_analysis(data: Any, context: Any = None) -> Any:
    """Validate an analysis table as the type that it names."""
    if not isinstance(data, dict):
        return data
    kind = data.get("type")
    if not isinstance(kind, str):
        raise ValueError(f'needs a type, such as type = "slices". {suggest("", analysis_types())}')
    if kind not in analysis_types():
        raise key_error("type", f'there is no type "{kind}". {suggest(kind, analysis_types())}')
    return analysis_class(kind).model_validate(data, context=context)


def _typed(data: Any, info: ValidationInfo) -> Any:
    return as_analysis(data, info.context)


def _readable(version: Any) -> Any:
    if isinstance(version, int) and version > FORMAT:
        raise ValueError(f"this slopecli reads format {FORMAT}, not {version}. Upgrade slopecli.")
    return version


class Case(Table):
    """A validated case. Make one with `slopecli.load`."""

    at_most_one = (("section", "wall"),)

    format: Annotated[Literal[1], BeforeValidator(_readable)] = Field(
        1, description="The version of the case file format."
    )
    title: str = Field(
        "", max_length=limits.TITLE, description="A title for tables, plots and the report."
    )
    units: Literal["SI", "US"] = Field(
        "SI",
        description="The units of plain numbers and of results. SI: m, kN/m3, kPa, kN/m. "
        "US: ft, pcf, psf, lb/ft.",
    )
    include: list[str] = Field(
        [], exclude=True, description="Other TOML files to merge in, relative to this one."
    )
    project: Project | None = None
    chainage: Chainage | None = Field(
        None,
        description="Where the section lies along the works: a length, or a station such as "
        '"1+250" or "12+50". Each variant may have its own.',
    )
    section: Section | None = None
    wall: Wall | None = None
    soils: dict[str, AnySoil] = {}
    water: Water | None = None
    surcharges: list[Surcharge] = Field([], max_length=limits.LOADS)
    line_loads: list[LineLoad] = Field([], max_length=limits.LOADS)
    grids: dict[str, Grid] = {}
    nails: dict[str, Nail] = {}
    steel: dict[str, Steel] = {}
    facings: dict[str, Facing] = {}
    layers: list[Layers] = Field([], max_length=limits.LAYERS)
    piles: list[Piles] = Field([], max_length=limits.PILE_ROWS)
    spectra: dict[str, Spectrum] = {}
    accelerograms: dict[str, Accelerogram] = {}
    load_cases: dict[str, LoadCase] = Field({}, max_length=limits.LOAD_CASES)
    analyses: dict[str, Annotated[SerializeAsAny[AnalysisKeys], BeforeValidator(_typed)]] = Field(
        {}, max_length=limits.ANALYSES
    )
    variants: dict[str, Changes] = Field(
        {},
        exclude=True,
        max_length=MOST_NAMED,
        description='Options or chainages, each a table of "PATH" = value, with remove = ["PATH"] '
        "for what it does without. The case is run once for each.",
    )
    variant_table: VariantTable | None = Field(None, exclude=True)
    corridor: Corridor | None = Field(None, exclude=True)
    review: ReviewKeys | None = None
    expect: list[Expectation] = []

    _source: Source = PrivateAttr()
    _data: dict[str, Any] = PrivateAttr()
    _geometry: Geometry | None = PrivateAttr(None)
    _warnings: tuple[Problem, ...] = PrivateAttr(())

    def key_errors(self) -> Iterator[KeyProblem]:
        """Too many layers, plates or piles that overlap, or no ground for an analysis."""
        yield from self._overlaps()
        if self.corridor and self.corridor.of_whole_works and not self.has_variants:
            yield "corridor", "has layouts or gaps, which are for a case with variants as a whole."
        yield from loading_errors(self.loads, self.load_cases)
        for name, steel in self.steel.items():
            for key, message in steel.size_errors(self.unit_system):
                yield f"steel.{name}.{key}", message
        for name in (name for name, each in self.load_cases.items() if each.barrier):
            if self.wall is None:
                yield f"load_cases.{name}.barrier", "loads the top layers of a [wall]. Remove it."
        if sum(len(group.levels) for group in self.layers) > limits.LAYERS:
            yield "layers", f"there are more than {limits.LAYERS} layers, which is the limit."
        if self.section is None and self.wall is None:
            wanting = [each.type for each in self.analyses.values() if each.needs_section]
            if wanting or not self.analyses:
                yield "", "the case has no [section] and no [wall]. Add one of them."

    @model_validator(mode="after")
    def _share_out_loads(self) -> Self:
        share_out(self.loads, self.load_cases)
        return self

    @property
    def loads(self) -> dict[str, Load]:
        """Every surcharge, line load and load on a footing, by its path."""
        footing = self.wall.footing if self.wall else None
        tables: dict[str, Sequence[Load]] = {
            "surcharges": self.surcharges,
            "line_loads": self.line_loads,
            "wall.footing.loads": footing.loads if footing else [],
        }
        return {f"{key}[{i}]": each for key, some in tables.items() for i, each in enumerate(some)}

    def _overlaps(self) -> Iterator[KeyProblem]:
        """Plates wider than the nails are apart, and two rows of piles in one place."""
        for group in (each for each in self.layers if each.nail in self.nails):
            spacing = self.nails[str(group.nail)].spacing
            for name in (each for each in group.facings or () if each in self.facings):
                if self.facings[name].plate_width >= spacing:
                    yield (
                        f"facings.{name}.plate_width",
                        f"is not less than the spacing of the nails, {spacing:g}, so the plates "
                        'overlap. Give its unit, as in "225 mm".',
                    )
        for (_, first), (i, second) in combinations(enumerate(self.piles), 2):
            if abs(first.x - second.x) <= ((first.diameter or 0) + (second.diameter or 0)) / 2:
                yield (
                    f"piles.{i}.x",
                    "overlaps an earlier row, and both would count in full. Move it, or give one "
                    "row with a closer spacing.",
                )

    @property
    def source(self) -> Source:
        """The file that the case was read from, and the other files that it names."""
        return self._source

    @property
    def name(self) -> str:
        """The `case` column of its results, and the name of their folder."""
        return self._source.name

    @property
    def label(self) -> str:
        """Its name in a message, with that of its variant if it is one."""
        return "/".join(filter(None, [self.name, self._source.variant]))

    @property
    def has_variants(self) -> bool:
        """Whether it stands for several cases, each of which must be made before it is run."""
        return bool(self.variants or self.variant_table)

    @property
    def data(self) -> dict[str, Any]:
        """The TOML data that the case was made from. Treat it as read-only."""
        return self._data

    @property
    def geometry(self) -> Geometry:
        """Where the ground and the layers lie. Only for a case that `has_section`."""
        assert self._geometry is not None, "the case has no section"
        return self._geometry

    @property
    def has_section(self) -> bool:
        """Whether it has a [section] or a [wall]. A case of sliding blocks alone may not."""
        return self._geometry is not None

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """Values that are allowed, but look wrong."""
        return self._warnings

    @property
    def unit_system(self) -> Units:
        """The sizes and labels of the case's units."""
        return Units(self.units)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with some top-level keys replaced, which is validated and drawn afresh."""
        return api("values").updated(self, update) if update else super().model_copy(deep=deep)

    def unchecked_copy(self, **tables: Any) -> Self:
        """A copy with some tables replaced, for an analysis's own use.

        It keeps this case's `geometry` and `data`, so the caller must see that they still suit.
        """
        return super().model_copy(update=tables)

    def with_layout_review(self, held: bool) -> Self:
        """The same case, with any layout in it held to the review or freed from it."""
        if held == self._source.review_layout:
            return self
        case = self.unchecked_copy()
        case._source = replace(self._source, review_layout=held)
        return case

    @property
    def has_unreviewed_layout(self) -> bool:
        """Whether it has a layout that is freed from the review."""
        kinds = (each.type for each in self.analyses.values())
        return not self._source.review_layout and "layout" in kinds

    def figure(self) -> "Figure":
        """The plot of its section, as a Matplotlib figure."""
        return api("showing").case_figure(self)

    @property
    def waters(self) -> dict[KeyPath, Water]:
        """Every table of water, by its path: the case's, each load case's, and each drawdown's."""
        found: dict[KeyPath, Water | None] = {("water",): self.water}
        for name, table in self.load_cases.items():
            found["load_cases", name, "water"] = table.water
            if table.drawdown:
                found["load_cases", name, "drawdown", "from"] = table.drawdown.before
        return {path: water for path, water in found.items() if water is not None}

    def accepts(self, kind: str) -> bool:
        """Whether [review] closes this kind of query."""
        return self.review is not None and kind in self.review.accept

    def product(self, grid: str | None = None, nail: str | None = None) -> Product:
        """A grid or a nail of this case, in SI."""
        if grid is not None:
            return self.grids[grid].product(grid, self.unit_system)
        assert nail is not None
        return self.nails[nail].product(nail, self.unit_system)
