"""docs/limits.md gives the figure that the code has for each limit, and leaves no limit out."""

import ast
import re
from importlib import import_module
from pathlib import Path

import pytest

from slopecli import limits
from slopecli.case.fields import all_tables
from slopecli.case.measures import annotations_in
from slopecli.cli.chart_request import KINDS

ROOT = Path(__file__).parents[2]

# The page's words for each limit, and the constant or the key of a case that holds it.
ROWS = {
    "Size of one TOML file": "limits.CASE_BYTES",
    "Magnitude of any number": "limits.MAGNITUDE",
    "Least magnitude of a number other than 0": 1 / limits.MAGNITUDE**2,
    "An acceleration in a load case": "case.load_cases.HIGHEST_ACCELERATION",
    "Characters in a number with its unit": "units._LONGEST",
    "Characters in a name": "limits.NAME",
    "Characters in the title": "limits.TITLE",
    "Characters in any other text": "limits.TEXT",
    "Depth of nested tables and lists": "limits.NESTING",
    "Included files, in all": "limits.INCLUDES",
    "Depth of includes": "limits.INCLUDE_DEPTH",
    "Points in one line or polygon": "limits.POINTS",
    "Points of pore pressure in one table of water": "limits.PRESSURE_POINTS",
    "Drains in one seepage": "limits.DRAINS",
    "Points in one drain": "limits.DRAIN_POINTS",
    "Nodes in the mesh of a seepage": "engines.seepage.mesh.MOST_NODES",
    "Greatest permeability in a seepage over the least": "plan.water.GREATEST_CONTRAST",
    "Tiers, with their repeats": "limits.TIERS",
    "Zones": "limits.ZONES",
    "Ranges of an anisotropic soil": "limits.STRENGTH_RANGES",
    "Surcharges, and line loads, each": "limits.LOADS",
    "Loads on a footing": "Footing.loads",
    "Strata under a wall": "Wall.strata",
    "Tiers of a wall above the first": "Wall.upper_tiers",
    "Stems of a footing": "Footing.stems",
    "Layers": "limits.LAYERS",
    "Rows of piles": "limits.PILE_ROWS",
    "Load cases": "limits.LOAD_CASES",
    "Analyses": "limits.ANALYSES",
    "Named variants": "case.variants.MOST_NAMED",
    "Size of a survey table": "limits.SURVEY_BYTES",
    "Rows in it": "limits.SURVEY_ROWS",
    "Characters in one row": "limits.SURVEY_LINE",
    "Size of a DXF drawing": "limits.DRAWING_BYTES",
    "Entities in it, with blocks exploded": "limits.DRAWING_ENTITIES",
    "Closed outlines on the layers that the ground is taken from": "limits.OUTLINES",
    "Points on those layers, in all": "limits.OUTLINE_POINTS",
    "Size of an accelerogram's file": "motion.formats.text.MAX_BYTES",
    "Samples in an accelerogram": "motion.formats.text.MAX_SAMPLES",
    "Its shortest time step": "motion.reading.MIN_STEP",
    "Its longest time step": "motion.reading.MAX_STEP",
    "Its peak acceleration, before scaling": "motion.reading.MAX_PEAK",
    "Size of a sweep's `--variants` table": "limits.VARIANTS_BYTES",
    "Size of any file that a sweep's variants name": "study.evaluation.LARGEST_FILE",
    "Rows above the headings of a survey": "survey.table._TITLE_ROWS",
    "Rows above the headings of `--variants`": "study.variant_table.TITLE_ROWS",
    "Lines that one row's quoted cells run over, in any table": "limits.TABLE_ROW_LINES",
    "Size of an `.xlsx` workbook, unpacked": "limits.WORKBOOK_BYTES",
    "Cells in one of its sheets": "limits.WORKBOOK_CELLS",
    "Slices of a slip surface": "limits.SLICES",
    "Points in a given `polyline`": "limits.SURFACE_POINTS",
    "Slices in `horizontal_slices`": "engines.one_face.horizontal_slices.MOST_SLICES",
    "Layers that a one-face method lays out": "engines.one_face.face.MOST_LAYERS",
    "Grids that `required_tension` chooses from": "RequiredTension.grids",
    "Increments of a layer in `layer_demand` or `nail_checks`": "LayerDemand.increments",
    "Products that `layout` chooses from": "analyses.layout.keys.MOST_PRODUCTS",
    "Its spacings": "analyses.layout.keys.MOST_SPACINGS",
    "Its lengths": "analyses.layout.options.MOST_LENGTHS",
    "Its products × spacings × lengths": "analyses.layout.options.MOST_OPTIONS",
    "Its zones": "analyses.layout.keys.MOST_ZONES",
    "Its rows of nails, with `length_by_row`": "analyses.layout.nail_wall.MOST_ROWS",
    "Its levels, over all spacings": "limits.LAYERS",
    "Its `given` zones": "LayoutAnalysis.given",
    "Wires in a steel mat": "Steel.wires",
    "Its `max_trials`": "LayoutAnalysis.max_trials",
    "Layers in a wall analysis": "analyses.wall.applicability.MOST_LAYERS",
    "Points in a water line in a wall analysis": "analyses.wall.applicability.MOST_WATER_POINTS",
    "Wall friction and the backfill's friction angle together": (
        "analyses.wall.applicability.MOST_FRICTION"
    ),
    "Wedges listed by `wedge`": "analyses.wall.wedge_analysis.MOST_WEDGES",
    "Directions in `vector_sweep`": "analyses.wall.vector_sweep_analysis.MOST_DIRECTIONS",
    "Values of `ky`": "analyses.displacement.sliding_block.MAX_KY_VALUES",
    "Points of `ky_reduction`": "Newmark.ky_reduction",
    "`pgv_m_s`": "analyses.displacement.estimate_keys.MAX_PGV",
    "Elements in a finite element mesh": "engines.dynamic.mesh.MOST_ELEMENTS",
    "Highest shear wave velocity of its soils": "analyses.finite_element.model.FASTEST",
    "Lowest shear wave velocity of its base": "analyses.finite_element.model.SLOWEST_BASE",
    "Variants or samples in a sweep": "study.variants.MOST_VARIANTS",
    "Result rows of a sweep": "study.sweep.MOST_ROWS",
    "Paths that a sweep varies": "study.request.MOST_PATHS",
    "Values of `solve --trace`": "cli.solves.MOST_TRACED",
    "`--jobs`": "study.executors.MOST_JOBS",
    "Charts from one `chart` command": "cli.chart_request.MOST_CHARTS",
    "Points on them, in all": max(kind.most_points for kind in KINDS.values()),
    "Points on log-spiral charts, in all": KINDS["log-spiral"].most_points,
    "Shortest period of `record --periods`, other than 0": "case.accelerograms.MIN_PERIOD",
    "Longest period": "case.accelerograms.MAX_PERIOD",
    "Files in the folder of `select`": "motion.selection.MOST_FILES",
    "Records that it picks": "cli.commands.select.MOST_RECORDS",
    "Errors listed at once for one case": "case.loading.MOST_LISTED",
    "Highest yield acceleration sought for a slip surface": (
        "engines.slices.objectives.HIGHEST_YIELD"
    ),
    "Rows of a check table that the report shows in full": ("output.report.calculation.MOST_ROWS"),
    "Results of one analysis whose check tables are in the report": (
        "output.report.calculation.MOST_CHECKED"
    ),
    "Rows of `newmark` that can each have a time history plotted": (
        "analyses.displacement.newmark_plots.MAX_HISTORIES"
    ),
    "Plots of one `displacement_estimate`": (
        "analyses.displacement.displacement_estimate_plots.MAX_FIGURES"
    ),
    "Plots of a sweep": "output.sweep_files.MOST_PLOTS",
    "Lines of a sweep's table in the terminal": "output.sweep_tables.MOST_LINES",
    "Values that a sweep holds for its summary and plots": "study.tally.MOST_VALUES",
    "Bytes of a name within the name of a file": "storage.names.LONGEST",
    "Processes at once on Windows": "study.processes._WINDOWS_LIMIT",
}
GREATEST = re.compile("_?(MOST|MAX|LARGEST)_")
# Figures that messages quote, but that do not limit the input.
OTHER_FIGURES = {"FHWA_LIMIT", "NCMA_LIMIT", "MOST_HALVINGS", "MOST_SLOW_STEPS", "MAX_ITERATIONS"}


def key_limits():
    """The most entries of each list, and the most of each count, by table and key."""
    found = {}
    for model in all_tables():
        for key, field in zip(model.keys(), model.model_fields.values(), strict=True):
            parts = [*field.metadata, *annotations_in(field.annotation)]
            parts += [mark for part in parts for mark in getattr(part, "metadata", ())]
            names = ("max_length", "le") if int in parts else ("max_length",)
            most = max((getattr(part, n, 0) or 0 for part in parts for n in names), default=0)
            if most > 2:  # a pair is a form, not a limit
                found[f"{model.__name__}.{key}"] = most
    return found


def figure(place):
    if not isinstance(place, str):
        return place
    if place[0].isupper():
        return key_limits()[place]
    module, _, name = place.rpartition(".")
    value = getattr(import_module(f"slopecli.{module}"), name)
    return value - 1 if name.endswith("TITLE_ROWS") else value  # the headings are one of them


def test_the_page_has_the_codes_figures():
    page = (ROOT / "docs" / "limits.md").read_text("utf-8")
    stated = {
        words: float(number.replace(",", "")) * (1e6 if unit == " MB" else 1)
        for words, number, unit in re.findall(r"^\| (.*) \| (\d\S*)(.*) \|$", page, re.M)
    }
    in_code = {words: figure(place) for words, place in ROWS.items()}
    assert stated == pytest.approx(in_code, rel=1e-12, abs=0)


def test_no_limit_that_is_named_or_quoted_in_a_message_is_left_out():
    names = {name for name in vars(limits) if name.isupper()}
    for path in (ROOT / "slopecli").rglob("*.py"):
        tree = ast.parse(path.read_text("utf-8"))
        for text in (node for node in ast.walk(tree) if isinstance(node, ast.JoinedStr)):
            words = ast.unparse(text)
            quoted = re.findall(r"\{(_?[A-Z][A-Z_]+)\b", words)
            names.update(name for name in quoted if "the limit" in words or GREATEST.match(name))
    listed = {str(place).rpartition(".")[2] for place in ROWS.values()}
    assert not names - listed - OTHER_FIGURES


def test_no_limit_of_a_key_is_left_out():
    # The keys whose limit is a constant, by the page's words for it.
    shared = {
        "Characters in the title": "title name",
        "Points in one line or polygon": "points ground hard_base piezometric phreatic top polygon "
        "polyline face faces",
        "Tiers, with their repeats": "tiers repeat",
        "Zones": "zones",
        "Ranges of an anisotropic soil": "ranges",
        "Points of pore pressure in one table of water": "pore_pressures",
        "Drains in one seepage": "drains",
        "Points in one drain": "line",
        "Surcharges, and line loads, each": "surcharges line_loads",
        "Layers": "layers elevations count",
        "Rows of piles": "piles",
        "Load cases": "load_cases",
        "Analyses": "analyses",
        "Named variants": "variants",
        "Slices of a slip surface": "slices",
        "Slices in `horizontal_slices`": "slices",
        "Layers that a one-face method lays out": "layers",
        "Products that `layout` chooses from": "grids nails steel",
        "Increments of a layer in `layer_demand` or `nail_checks`": "increments",
        "Its spacings": "spacings horizontal_spacings",
        "Its zones": "zones boundaries",
        "Layers in a wall analysis": "levels",
        "Values of `ky`": "ky",
    }
    stated = {(key, figure(ROWS[words])) for words, keys in shared.items() for key in keys.split()}
    for place, most in key_limits().items():
        key = place.partition(".")[2]
        assert place in ROWS.values() or (key, most + (key == "boundaries")) in stated, place
