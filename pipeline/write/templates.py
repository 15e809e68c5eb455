"""The report's templates: ours, with a user's own in their place file by file, all rendered in a sandbox."""

import base64
import codecs
import hashlib
import re
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from jinja2.sandbox import ImmutableSandboxedEnvironment

from ..errors import InputError, Place, Problem, refusal
from ..language import Text, _, current_language, ngettext
from ..layout.exhibits import Figure, text_of
from ..layout.paper import is_narrow, is_small, printed
from ..retry import patiently
from . import palette

FOLDER = Path("templates")
_PACKAGE = Path(__file__).parents[1]
# A wheel has them within the package, and a checkout beside it.
OURS = next(x for x in (_PACKAGE / FOLDER, _PACKAGE.parent / FOLDER) if x.is_dir())
_STAMP = "{{# Copy {}. Until you change this file, the installed release's own is used. Keep this line. #}}\n"
_STAMPED = re.compile(r"\{# Copy ([0-9a-f]{16})\..*#\}\n")
_IMAGES = {".svg": "svg+xml", ".png": "png", ".jpg": "jpeg", ".jpeg": "jpeg"}
_LARGEST_BYTES = 2_000_000
_NOT_FOR_TEMPLATES = {"analysis", "appraisal", "source", "left_out"}  # they lead to the model, and on to the disk


def _bytes(path: Path) -> bytes:
    if path.stat().st_size > _LARGEST_BYTES:
        raise refusal(
            Place(str(path)), _("The file is larger than 2 MB."), _("Use a smaller one: every report holds it.")
        )
    return patiently(path.read_bytes)


def _text(path: Path) -> str:
    """However Notepad saved it."""
    data = _bytes(path)
    try:
        text = data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    return text.replace("\r\n", "\n")


def _digest(text: str) -> str:
    return hashlib.sha256(text.strip().encode()).hexdigest()[:16]


def copies() -> dict[str, bytes]:
    """Ours, each stamped so that it is known for as long as nobody changes it."""
    texts = {path.name: _text(path) for path in sorted(OURS.iterdir()) if path.suffix in (".html", ".css")}
    return {name: (_STAMP.format(_digest(text)) + text).encode() for name, text in texts.items()}


def is_untouched(path: Path) -> bool:
    text = _text(path)
    return bool((stamp := _STAMPED.match(text)) and stamp[1] == _digest(text[stamp.end() :]))


def _shown(value: Any) -> Any:
    return text_of(value) if isinstance(value, Figure | Text) else value


class _Sandbox(ImmutableSandboxedEnvironment):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._verdicts: dict[tuple[type, str], bool] = {}  # an annex asks some tens of thousands of times

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        """Only what is laid out for showing may be looked into."""
        if (key := (type(obj), attr)) not in self._verdicts:
            is_shown = type(obj).__module__.startswith(("builtins", "jinja2", "markupsafe", "pipeline.layout"))
            is_open = is_shown and attr not in _NOT_FOR_TEMPLATES
            self._verdicts[key] = is_open and super().is_safe_attribute(obj, attr, value)
        return self._verdicts[key]


class Templates(jinja2.BaseLoader):
    """Finds and renders the report's templates, the user's before ours."""

    def __init__(self, folder: Path | None = None) -> None:
        is_users = folder is not None and folder.is_dir()
        files = sorted(folder.iterdir()) if folder and is_users else []
        self._users = {x.name.casefold(): x for x in files if x.is_file() and not x.name.startswith(".")}
        self._is_ours = bool(folder and is_users and folder.samefile(OURS))
        self._loaded: dict[str, Path] = {}
        self._environment = _Sandbox(
            loader=self,
            autoescape=True,
            trim_blocks=True,
            lstrip_blocks=True,
            undefined=jinja2.StrictUndefined,
            finalize=_shown,
        )
        self._environment.tests["number"] = lambda cell: isinstance(cell, Figure) and not isinstance(cell.value, str)
        self._environment.filters["link"] = lambda path: quote(path, errors="surrogateescape")
        colours = {name: x for name, x in vars(palette).items() if name.isupper() or name == "shade_colour"}
        self._environment.globals.update(
            palette=colours,
            printed=printed,
            is_narrow=is_narrow,
            is_small=is_small,
            image=self._image,
            language=current_language,
        )
        self._environment.globals.update(_=_, ngettext=ngettext)

    def _path(self, name: str) -> Path | None:
        own, ours = self._users.get(name.casefold()), next((x for x in OURS.iterdir() if x.name == name), None)
        return ours if own is None or (ours and is_untouched(own)) else own

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        if (path := self._path(template)) is None:
            raise jinja2.TemplateNotFound(template, f'there is no template "{template}"')
        self._loaded[str(path)] = path
        return _text(path), str(path), lambda: True

    def _image(self, name: str) -> str:
        """A picture in the user's folder, as an address that holds it. Its ending may be left off. Empty if none."""
        for ending in ("", *_IMAGES):
            if (path := self._users.get(name.casefold() + ending)) and path.suffix.lower() in _IMAGES:
                return f"data:image/{_IMAGES[path.suffix.lower()]};base64,{base64.b64encode(_bytes(path)).decode()}"
        return ""

    @property
    def has_users(self) -> bool:
        return bool(self._users) and not self._is_ours

    def outdated(self) -> Iterator[Problem]:
        """Changed copies of a design that this release has replaced."""
        for name, path in self._users.items():
            stamp = path.suffix in (".html", ".css") and (OURS / name).is_file() and _STAMPED.match(_text(path))
            if stamp and stamp[1] != _digest(_text(OURS / name)) and not is_untouched(path):
                what = _("This is a changed copy of an earlier release's template, and is used in place of today's.")
                yield Problem(
                    Place(str(path)), what, _("To follow today's, rename it, run init, and copy your changes.")
                )

    def render(self, name: str, **context: Any) -> str:
        try:
            return self._environment.get_template(name).render(**context)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            frames = [x for x in traceback.extract_tb(error.__traceback__) if x.filename in self._loaded]
            theirs = [x for x in frames if self._loaded[x.filename] in self._users.values()]
            changed = [x for x in self._loaded.values() if x in self._users.values()]
            if not changed:
                raise
            place = (
                Place(theirs[-1].filename, cell=_("line {number}", number=theirs[-1].lineno))
                if theirs
                else Place(str(changed[-1]))
            )
            what = _(
                "The template cannot be used: “{reason}”.",
                reason=str(getattr(error, "message", None) or error)[:300].rstrip("."),
            )
            raise refusal(place, what, _("Mend it, or delete the file to go back to ours.")) from None
