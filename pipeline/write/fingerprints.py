"""Tells a file that we wrote from one that a person has changed. What SharePoint adds to a workbook is no change."""

import hashlib
import re
import zipfile
from collections.abc import Collection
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


def _of_workbook(stream: IO[bytes]) -> str | None:
    try:
        with zipfile.ZipFile(stream) as archive:
            return _of_content(archive)
    except (PermissionError, MemoryError):
        raise
    except Exception:  # not a workbook, or a damaged one
        return None


def fingerprint(path: Path, whole: bool = False) -> str:
    """Of a workbook's content, or else of the whole file."""

    def take() -> str:
        with path.open("rb") as stream:
            if not whole and stream.read(2) == b"PK" and (found := _of_workbook(stream)):
                return found
            stream.seek(0)
            return hashlib.file_digest(stream, "sha256").hexdigest()

    return patiently(take)


def is_among(path: Path, fingerprints: Collection[str]) -> bool:
    """Older records hold the fingerprint of a whole workbook."""
    return fingerprint(path) in fingerprints or (path.suffix == ".xlsx" and fingerprint(path, True) in fingerprints)
