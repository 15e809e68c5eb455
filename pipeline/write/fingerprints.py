"""Tells a file that we wrote from one that a person has changed. What SharePoint adds to a workbook is no change."""

import hashlib
import io
import re
import zipfile
from collections.abc import Callable, Collection
from pathlib import Path
from typing import IO

from defusedxml.ElementTree import fromstring

from ..parse.package import LARGEST_FILE
from ..retry import patiently

OF_CONTENT = "content:"  # a fingerprint without this is of the whole file
_TYPES = "[Content_Types].xml"
_ADDED = re.compile(r"(\.\./|/)?(customXml/|docMetadata/|docProps/custom\.xml|\[trash\]/)", re.IGNORECASE)


def _parts(archive: zipfile.ZipFile) -> list[str]:
    parts = [x for x in archive.infolist() if not x.is_dir() and not _ADDED.match(x.filename)]
    if sum(x.file_size for x in parts) > 5 * LARGEST_FILE:
        raise ValueError("Far larger than any workbook of ours.")
    return [x.filename for x in parts]


def _entries(xml: bytes) -> list[tuple[str, dict[str, str]]]:
    """A list of relationships or of content types, without those of added parts."""
    entries = [(x.tag.rpartition("}")[2], x.attrib) for x in fromstring(xml)]
    return [(tag, x) for tag, x in entries if not _ADDED.match(x.get("Target") or x.get("PartName", ""))]


def _of_content(archive: zipfile.ZipFile) -> str:
    digest = hashlib.sha256()
    for name in sorted(_parts(archive)):
        if name not in (_TYPES, "_rels/.rels") and not name.startswith("docProps/"):
            content = archive.read(name)
            if name.endswith(".rels"):
                links = ((x["Id"], x["Type"], re.sub("^/xl/", "", x["Target"])) for _, x in _entries(content))
                content = repr(sorted(links)).encode()
            digest.update(name.encode() + hashlib.sha256(content).digest())
    return OF_CONTENT + digest.hexdigest()


def _as_first_written(archive: zipfile.ZipFile) -> str:
    """The whole-file fingerprint, as older records hold it, of the workbook packed again as XlsxWriter packs it."""
    lists, parts, packed = [_TYPES, "_rels/.rels", "xl/_rels/workbook.xml.rels"], _parts(archive), io.BytesIO()
    with zipfile.ZipFile(packed, "w") as again:
        for name in dict.fromkeys([*lists, *parts]):
            content = archive.read(name)
            if name in lists:
                entries = [(tag, x) for tag, x in _entries(content) if x.get("Extension", "xml") in ("xml", "rels")]
                entries.sort(key=lambda entry: (len(entry[1].get("Id", "")), entry[1].get("Id", "")))
                keys = ("Extension", "PartName", "ContentType", "Id", "Type", "Target")
                tags = (f"<{tag}" + "".join(f' {k}="{x[k]}"' for k in keys if k in x) + "/>" for tag, x in entries)
                space, _, root = fromstring(content).tag[1:].partition("}")
                start = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
                content = f'{start}\n<{root} xmlns="{space}">{"".join(tags)}</{root}>'.encode()
            again.writestr(zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0)), content, zipfile.ZIP_DEFLATED)
    return hashlib.sha256(packed.getvalue()).hexdigest()


def _digest(stream: IO[bytes], of_workbook: Callable[[zipfile.ZipFile], str]) -> str | None:
    try:
        with zipfile.ZipFile(stream) as archive:
            return of_workbook(archive)
    except (PermissionError, MemoryError):
        raise
    except Exception:  # not a workbook, or a damaged one
        return None


def _taken(path: Path, of_workbook: Callable[[zipfile.ZipFile], str] | None) -> str:
    def take() -> str:
        with path.open("rb") as stream:
            if of_workbook and stream.read(2) == b"PK" and (found := _digest(stream, of_workbook)):
                return found
            stream.seek(0)
            return hashlib.file_digest(stream, "sha256").hexdigest()

    return patiently(take)


def fingerprint(path: Path) -> str:
    return _taken(path, _of_content)


def is_among(path: Path, fingerprints: Collection[str]) -> bool:
    older_ways = (None, _as_first_written) if path.suffix == ".xlsx" else ()
    return any(_taken(path, way) in fingerprints for way in (_of_content, *older_ways))
