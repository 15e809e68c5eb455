"""Opens an .xlsx file within set limits, and hands on a small copy with only the filled cells of the sheets wanted.

A sheet formatted down to its last row holds hundreds of megabytes of empty cells, which no XML parser reads quickly.
Of the styles, the copy has only the number formats: openpyxl refuses many fonts, fills and colours that Excel accepts.
"""

import html
import io
import posixpath
import re
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from defusedxml.ElementTree import fromstring
from openpyxl.styles.numbers import BUILTIN_FORMATS

from ..errors import InputError, Place, reason_for, refusal
from ..language import _, joined
from ..retry import patiently

MB = 2**20
LARGEST_FILE = 100 * MB
LARGEST_UNPACKED = 1000 * MB
LARGEST_PART = 20 * MB  # the filled cells of the sheets that are read; the texts; the styles
# Parsing costs by the element, not by the byte. Excel itself allows 65,490 styles.
_MOST_CELLS, _MOST_TEXTS, _MOST_STYLES = 200_000, 200_000, 140_000
_MOST_MERGES = 20_000
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_STRICT = b"http://purl.oclc.org/ooxml/spreadsheetml/main"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml."
SLIM_DOWN = _("Copy the assumptions into a new workbook, without pasted data or pictures.")
_SAVE_AS = _('Open it, and use Save As with the type "Excel Workbook (.xlsx)".')
_STYLE_TAG = re.compile(
    r"""<!--.*?(?:-->|\Z)|<(/?)(?:\w+:)?(styleSheet|numFmts?|cellXfs|xf|Choice)\b((?:"[^"]*"|'[^']*'|[^<>"'])*+)>""",
    re.DOTALL,
)
_TEXT_STYLE = re.compile(rb"<((?:\w+:)?(?:rPr|phoneticPr))\b[^<>]*(?:/>|>(?:[^<]++|<(?!/?\1\b))*+</\1>)")


@dataclass
class Package:
    """A workbook file, cut down to the sheets and cells that are read."""

    sheet_names: list[str]
    kept: list[str] = field(default_factory=list)  # the sheets of `content`, in order
    content: io.BytesIO = field(default_factory=io.BytesIO)
    merges: dict[str, list[str]] = field(default_factory=dict)
    has_formulas: bool = False
    has_comments: bool = False
    never_calculated: bool = False
    counts_from_1904: bool = False  # as workbooks from older Macs do


def damaged(path: Path) -> InputError:
    remedy = _("Open it in Excel, let it repair the file and save it again, or use an earlier copy.")
    return refusal(Place(path.name), _("The workbook is damaged, or was only partly copied."), remedy)


def _count_within_limits(place: Place, xml: bytes, scale: int) -> None:
    cells, texts = scale * _MOST_CELLS, scale * _MOST_TEXTS
    for tag, most, what in (
        (b"c", cells, _("The workbook has more than the limit of {most:,} cells.", most=cells)),
        (b"si", texts, _("The workbook has more than the limit of {most:,} texts.", most=texts)),
        (b"xf", _MOST_STYLES, _("The workbook has more than the limit of {most:,} styles.", most=_MOST_STYLES)),
    ):
        if sum(xml.count(start + tag + end) for start in (b"<", b":") for end in (b" ", b">")) > most:
            raise refusal(place, what, SLIM_DOWN)


def _refuse_other_kinds(path: Path, stream: IO[bytes]) -> None:
    place, start = Place(path.name), stream.read(4 * MB)
    if not start:
        raise refusal(
            place, _("The file is empty."), _("Copy it again, or make a study with `python -m pipeline new`.")
        )
    if start.startswith(b"\xd0\xcf\x11\xe0"):
        if "Encrypt".encode("utf-16-le") in start + stream.read():
            raise refusal(
                place, _("The workbook is encrypted with a password."), _("Save a copy without the password.")
            )
        if path.suffix.lower() == ".xls":
            raise refusal(place, _("This is an old Excel 97-2003 (.xls) workbook."), _SAVE_AS)
        what = _("This is an old Excel 97-2003 (.xls) workbook under another name, or one encrypted with a password.")
        raise refusal(place, what, joined([_SAVE_AS, _("Leave out any password.")]))
    if b"opendocument.spreadsheet" in start[:200] or path.suffix.lower() == ".ods":
        raise refusal(place, _("This is an OpenDocument (.ods) spreadsheet."), _SAVE_AS)
    if not start.startswith(b"PK"):
        if path.suffix.lower() == ".xls":
            raise refusal(place, _("This is an old (.xls) file."), _SAVE_AS)
        raise refusal(
            place, _("This is not an Excel workbook: it is text or another kind of file, or damaged."), _SAVE_AS
        )


def _pieces(stream: IO[bytes], start: bytes, row: bytes) -> Iterator[bytes]:
    """A sheet's XML in pieces that begin at a row."""
    rest = start
    while len(rest) <= LARGEST_PART and (more := stream.read(MB)):
        rest += more
        if (cut := rest.rfind(row)) > 0:
            yield rest[:cut]
            rest = rest[cut:]
    yield rest


def _filled_part(stream: IO[bytes], room: int) -> tuple[bytes, list[str], bool] | None:
    """A sheet without its empty cells and rows, its merged ranges, and whether it has formulas. None if too large."""
    start = stream.read(4096)
    root = re.search(rb"<(\w+:|)worksheet\b", start)
    tag = root[1] if root else b""
    empty = [re.compile(rb'<%s%s r="[^<>]*(?:/>|></%s%s>)' % (tag, name, tag, name)) for name in (b"c", b"row")]
    signs = [b"<" + tag + name for name in (b"v", b"is", b"f")] + [b"sheetData"]
    kept, size = list[bytes](), 0
    for piece in _pieces(stream, start, b"<" + tag + b"row "):
        if not kept or any(sign in piece for sign in signs):
            kept.append(empty[1].sub(b"", empty[0].sub(b"", piece)))
            if (size := size + len(kept[-1])) > room or len(piece) > LARGEST_PART:
                return None
    cells, end, after = b"".join(kept).rpartition(b"</%ssheetData>" % tag)
    merges = re.findall(rb'mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"', after)[:_MOST_MERGES]
    head, begin, rows = (cells if end else after).partition(b"<%ssheetData" % tag)
    if not (opening := re.search(rb"<%sworksheet\b[^>]*>" % tag, head)) or not (end or re.match(rb"\s*/>", rows)):
        return after, [], False  # no cells, or cut short: the parser will tell which
    rows = re.sub(rb'(<%sc\b[^<>]*?) s="(?!\d+")[^"<>]*"' % tag, rb"\1", rows) + end if end else b"/>"
    # Tab colours, views and widths go. Without a dimension, openpyxl would read the sheet twice.
    xml = b'%s<%sdimension ref="A1"/>%s</%sworksheet>' % (head[: opening.end()], tag, begin + rows, tag)
    return xml, [ref.decode() for ref in merges], bool(re.search(rb"<%sf[ >/]" % tag, cells))


def _number_formats(styles: bytes) -> bytes:
    """A style sheet with only each style's number format. No XML parser reads it, so no fault elsewhere matters."""
    text = styles.decode("utf-16" if styles[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8", "replace")
    codes, used, inside = dict[int, str](), list[int](), set[str]()
    for closes, name, attributes in (tag.groups() for tag in _STYLE_TAG.finditer(text) if tag[2]):
        found = re.search(r"""\bnumFmtId\s*=\s*["']\s*(\d{1,9})\b""", attributes)
        number = int(found[1]) if found else 0
        if closes:
            inside -= {name, "styleSheet"} if name == "cellXfs" else {name}  # nothing that follows is needed
        elif name not in ("numFmt", "xf"):
            inside |= set() if attributes.endswith("/") else {name}
        elif "Choice" in inside:  # its Fallback says the same
            continue
        elif name == "xf" and "cellXfs" in inside:
            used.append(number)
        elif found and "numFmts" in inside and (code := re.search(r"""formatCode\s*=\s*(["'])(.*?)\1""", attributes)):
            codes[number] = html.escape(re.sub("[\x00-\x1f\ufffe\uffff]", "", html.unescape(code[2])))
    if inside & {"styleSheet", "cellXfs"} or (text.strip() and "styleSheet" not in text):
        raise ValueError("The number formats are lost, and with them which cells are dates or percentages.")
    formats = "".join(f'<numFmt numFmtId="{n}" formatCode="{codes[n]}"/>' for n in sorted(codes.keys() & used))
    cells = "".join(f'<xf numFmtId="{n if n in codes or n in BUILTIN_FORMATS else 0}"/>' for n in used)
    return f'<styleSheet xmlns="{_MAIN}"><numFmts>{formats}</numFmts><cellXfs>{cells}</cellXfs></styleSheet>'.encode()


def _relations(archive: zipfile.ZipFile, read: Callable[[str], bytes], part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that this one points to, by identifier."""
    folder, name = posixpath.split(part)
    links = fromstring(read(posixpath.join(folder, "_rels", name + ".rels")))
    paths = {name.lower(): name for name in archive.namelist()}
    targets = {x.get("Id"): posixpath.normpath(posixpath.join(folder, x.get("Target"))).lstrip("/") for x in links}
    return {x.get("Id"): (x.get("Type").rpartition("/")[2], paths.get(targets[x.get("Id")].lower(), "")) for x in links}


def _slim(path: Path, archive: zipfile.ZipFile, wanted: Callable[[str], bool], scale: int) -> Package:
    def read(part: str) -> bytes:
        if archive.getinfo(part).file_size > LARGEST_PART:
            what = _("The workbook's texts or styles take more than the limit of {most:,} MB.", most=LARGEST_PART // MB)
            raise refusal(Place(path.name), what, SLIM_DOWN)
        return archive.read(part)

    if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED:
        what = _("Unpacked, the workbook takes more than the limit of {most:,} MB.", most=LARGEST_UNPACKED // MB)
        raise refusal(Place(path.name), what, SLIM_DOWN)
    main = next(part for kind, part in _relations(archive, read, "").values() if kind == "officeDocument")
    if main.endswith(".bin"):
        raise refusal(Place(path.name), _("This is a binary Excel (.xlsb) workbook."), _SAVE_AS)
    book, links = fromstring(read(main)), _relations(archive, read, main)
    sheets = {
        sheet.get("name"): links[next(value for key, value in sheet.attrib.items() if key.endswith("}id"))]
        for sheet in book.iterfind("{*}sheets/{*}sheet")
    }
    package = Package(list(sheets))
    package.has_comments = any(re.search(r"(?i)comments?\d*\.xml$", name) for name in archive.namelist())
    package.never_calculated = any(x.get("fullCalcOnLoad") in ("1", "true") for x in book.iterfind("{*}calcPr"))
    package.counts_from_1904 = any(x.get("date1904") in ("1", "true") for x in book.iterfind("{*}workbookPr"))
    parts = {f"{kind}.xml": read(part) for kind, part in links.values() if kind in ("styles", "sharedStrings") and part}
    room = scale * LARGEST_PART
    for name, (kind, part) in sheets.items():
        if kind == "worksheet" and wanted(name):
            with archive.open(part) as stream:
                found = _filled_part(stream, room)
            if found is None:
                what = _("The filled cells take more than the limit of {most:,} MB.", most=scale * LARGEST_PART // MB)
                raise refusal(Place(path.name, name), what, SLIM_DOWN)
            parts[f"{len(package.kept)}.xml"], package.merges[name], has_formulas = found
            package.has_formulas |= has_formulas
            package.kept.append(name)
            room -= len(found[0])
    _count_within_limits(Place(path.name), b"".join(parts.values()), scale)
    for name, xml in parts.items():
        parts[name] = _number_formats(xml) if name == "styles.xml" else _TEXT_STYLE.sub(b"", xml)
    _pack(package, parts)
    return package


def _pack(package: Package, parts: dict[str, bytes]) -> None:
    numbers, schemas = range(len(package.kept)), "http://schemas.openxmlformats.org/package/2006/"
    types = {"workbook.xml": "sheet.main"} | (
        {"sharedStrings.xml": "sharedStrings"} if "sharedStrings.xml" in parts else {}
    )
    overrides = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}{kind}+xml"/>' for name, kind in types.items()
    )
    sheets = "".join(f'<sheet name="S{n}" sheetId="{n + 1}" r:id="r{n}"/>' for n in numbers)
    links = "".join(f'<Relationship Id="r{n}" Type="{_RELATIONS}/worksheet" Target="{n}.xml"/>' for n in numbers)
    with zipfile.ZipFile(package.content, "w") as small:
        small.writestr("[Content_Types].xml", f'<Types xmlns="{schemas}content-types">{overrides}</Types>')
        small.writestr(
            "xl/workbook.xml", f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><sheets>{sheets}</sheets></workbook>'
        )
        small.writestr(
            "xl/_rels/workbook.xml.rels", f'<Relationships xmlns="{schemas}relationships">{links}</Relationships>'
        )
        for name, xml in parts.items():
            small.writestr(f"xl/{name}", xml.replace(_STRICT, _MAIN.encode(), 1))


def _open(path: Path, wanted: Callable[[str], bool], scale: int) -> Package:
    place = Place(path.name)
    if path.is_dir():
        raise refusal(place, _("This is a folder, not a workbook."), _("Name a workbook inside it."))
    if path.stat().st_size > LARGEST_FILE:
        what = _("The file takes more than the limit of {most:,} MB.", most=LARGEST_FILE // MB)
        raise refusal(place, what, SLIM_DOWN)
    with path.open("rb") as stream:
        try:
            _refuse_other_kinds(path, stream)
            with zipfile.ZipFile(stream) as archive:
                return _slim(path, archive, wanted, scale)
        except (InputError, MemoryError, PermissionError):
            raise
        except Exception:  # zip, zlib and XML faults come as a dozen unrelated types
            raise damaged(path) from None


def open_package(path: Path, wanted: Callable[[str], bool], scale: int = 1) -> Package:
    """Opens a workbook file. `scale` multiplies the limits on its cells, for a workbook of readings."""
    try:
        return patiently(lambda: _open(path, wanted, scale))
    except FileNotFoundError:
        raise refusal(Place(str(path)), _("There is no such file."), _("Check its name and its folder.")) from None
    except OSError as error:
        remedy = _("Close any program that holds it, and check that you may read it.")
        raise refusal(
            Place(path.name), _("The file cannot be opened ({reason}).", reason=reason_for(error)), remedy
        ) from None
