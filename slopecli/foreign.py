"""Files of other programs, which slopecli cannot read but can name."""

import io
import re
import zipfile
from pathlib import PurePath

from slopecli.errors import InputError, Problem

HEAD = 8192  # bytes at the start of a file that are enough to tell what it is
ZIP = b"PK\x03\x04"

_EXPORT = (
    "which slopecli does not read. Export its geometry as DXF, and write a case that names the "
    "drawing and gives the soils, water and loads."
)
_SLIDE = f"a Slide2 model, {_EXPORT}"
_GEOSTUDIO = f"a GeoStudio (SLOPE/W) project, {_EXPORT}"
_LANDXML = (
    "a LandXML file, which slopecli does not read. Export the cross-section as DXF, or as a table "
    "of offsets and levels, and name that file in a case."
)
_SAVE_AS = "which slopecli does not read. Save it as .xlsx or CSV."
_SLIDE_SUFFIXES = (".sli", ".slim", ".slmd", ".slsc", ".slsp", ".slmm")
_BY_SUFFIX = dict.fromkeys(_SLIDE_SUFFIXES, _SLIDE) | {".gsz": _GEOSTUDIO, ".landxml": _LANDXML}
_BY_ROOT = {
    "landxml": _LANDXML,
    "gsidata": _GEOSTUDIO,
    "workbook": f"an Excel 2003 XML spreadsheet, {_SAVE_AS}",
}
_BY_MEMBER = {
    "xl/workbook.bin": f"a binary Excel workbook (.xlsb), {_SAVE_AS}",
    "content.xml": f"an OpenDocument file such as .ods, {_SAVE_AS}",
}
_MEMBERS_OPENED = 20


def refuse_foreign(content: bytes, file: str) -> None:
    """Raise an InputError that names the program or format, if this is one of the known ones.

    `content` may be only the first `HEAD` bytes. An archive is then told by its name alone.
    """
    kind = _by_start(content[:HEAD]) or _BY_SUFFIX.get(PurePath(file).suffix.lower())
    if kind is None and content.startswith(ZIP):
        kind = _by_members(content)
    if kind:
        raise InputError(Problem(f"is {kind}", file=file))


def _by_start(head: bytes) -> str | None:
    # Without the zeros of UTF-16 and any byte-order mark, every encoding starts alike.
    head = head.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    if head.lower().startswith(b"model description:") and b"version:" in head[:200].lower():
        return _SLIDE
    root = re.match(rb"(?><!--.*?-->\s*|<[?!][^>]*>\s*)*+<(?:\w+:)?(\w+)", head, re.DOTALL)
    return _BY_ROOT.get(root[1].decode().lower()) if root else None


def _by_members(content: bytes) -> str | None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
            if any(name.lower().endswith(_SLIDE_SUFFIXES) for name in names):
                return _SLIDE
            if "[Content_Types].xml" in names or "mimetype" in names:  # an office document
                return next((_BY_MEMBER[name] for name in names if name in _BY_MEMBER), None)
            for name in [name for name in names if name.lower().endswith(".xml")][:_MEMBERS_OPENED]:
                with archive.open(name) as member:
                    if kind := _by_start(member.read(HEAD)):
                        return kind
    except Exception:  # a damaged archive fails in many ways, and its reader will say so
        return None
    return None
