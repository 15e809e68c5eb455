"""Downloading the sun of a place: PVGIS's typical year, or NASA POWER's daily record where PVGIS has none."""

import contextlib
import email.utils
import json
import os
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

import requests

from .datafiles.sun import read_sun_file
from .errors import InputError
from .hourly.records import Weather
from .language import _, joined
from .parse.names import clean_text
from .plant.place import NASA_POWER, PVGIS, Coordinates, sun_path
from .write import disk

_PVGIS_URL = "https://re.jrc.ec.europa.eu/api/v5_3/tmy"
_POWER_URL = "https://power.larc.nasa.gov/api/temporal/daily/point"
_POWER_TERMS = {"parameters": "ALLSKY_SFC_SW_DWN,T2M", "community": "RE"}
_POWER_YEARS = {"start": "20050101", "end": "20241231"}  # fixed, so that two downloads agree
_BUSY = (429, 500, 502, 503, 504, 529)
_TOO_MANY = 429
_NO_DATA = (400, 422)  # a 404 is of a wrong or a moved address, and says nothing of the place
_MOST_BYTES = 20e6
_SAME_PLACE_DEG = 1  # NASA's grid
TIMEOUTS_SECONDS = (15, 90)  # to connect, and between bytes
WHOLE_REPLY_SECONDS = 300
ATTEMPTS, BACKOFF_SECONDS, LONGEST_WAIT_SECONDS = 4, 1.0, 60
_PATIENT_FOR_PLACES = 3  # after so many have failed in a row, each later one is asked for only once


class NotDownloaded(Exception):
    """`why` is a sentence. `status` is the service's, if it answered with one."""

    def __init__(self, why: str, status: int | None = None, *, may_pass: bool = False, wait_s: float = 0) -> None:
        super().__init__(why)
        self.why, self.status, self.may_pass, self.wait_s = why, status, may_pass or status in _BUSY, wait_s


class OutOfReach(NotDownloaded):
    """A fault that has nothing to do with the place, so that the next would meet it too."""


def _own_message(reply: requests.Response) -> str:
    """Both services explain a refusal in JSON."""
    with contextlib.suppress(ValueError, TypeError, AttributeError, RecursionError, requests.RequestException):
        said = json.loads(next(reply.iter_content(16_384), b""))
        message = said.get("message") or said.get("messages") or said.get("detail") or ""
        return clean_text(str(message[0] if isinstance(message, list) else message))[:200]
    return ""


def _asked_to_wait_s(reply: requests.Response) -> float:
    """Retry-After is a number of seconds, or a date."""
    text = reply.headers.get("Retry-After", "").strip()
    with contextlib.suppress(ValueError, OverflowError):
        return int(text) if text.isdecimal() else email.utils.parsedate_to_datetime(text).timestamp() - time.time()
    return 0


def _refused(service: str, reply: requests.Response) -> NotDownloaded:
    status, message = reply.status_code, _own_message(reply)
    why = _("{service} answered with the status {status}.", service=service, status=status)
    why = joined([why, _('It says: "{message}".', message=message.rstrip(".")) if message else ""])
    return (OutOfReach if status == _TOO_MANY else NotDownloaded)(why, status, wait_s=_asked_to_wait_s(reply))


class Downloader:
    """One connection to each service. requests takes the proxy from the system's settings. `tell` takes a sentence."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell, self._failures_in_a_row = tell, 0

    def __enter__(self) -> "Downloader":
        self._session = requests.Session()
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._session.close()

    def _once(self, service: str, url: str, terms: dict[str, str]) -> bytes:
        content, deadline = bytearray(), time.monotonic() + WHOLE_REPLY_SECONDS
        try:
            reply = self._session.get(url, params=terms, timeout=TIMEOUTS_SECONDS, stream=True)
        except requests.ReadTimeout:
            raise NotDownloaded(_("{service} did not answer in time.", service=service), may_pass=True) from None
        except requests.RequestException:
            raise OutOfReach(_("{service} could not be reached.", service=service), may_pass=True) from None
        with reply:
            if reply.status_code != 200:
                raise _refused(service, reply)
            try:
                for chunk in reply.iter_content(16_384):
                    content += chunk
                    if len(content) > _MOST_BYTES or time.monotonic() > deadline:
                        raise NotDownloaded(_("The reply of {service} did not end.", service=service))
            except requests.RequestException:
                raise NotDownloaded(
                    _("The reply of {service} was cut short.", service=service), may_pass=True
                ) from None
        return bytes(content)

    def _reply(self, service: str, url: str, terms: dict[str, str]) -> bytes:
        for attempt in range(ATTEMPTS - 1):
            try:
                return self._once(service, url, terms)
            except NotDownloaded as error:
                if not error.may_pass or (self._failures_in_a_row >= _PATIENT_FOR_PLACES and error.wait_s <= 0):
                    raise
                if (wait_s := min(error.wait_s, LONGEST_WAIT_SECONDS)) > 0:
                    self._tell(
                        _("{service} asks for a pause. Waiting {seconds:.0f} s.", service=service, seconds=wait_s)
                    )
                time.sleep(max(wait_s, BACKOFF_SECONDS * 2**attempt))
        return self._once(service, url, terms)

    def _fetched(self, place: Coordinates) -> tuple[str, bytes, str]:
        """The service, its reply, and why it is not PVGIS."""
        north, east = (f"{x:g}" for x in place)
        url = os.environ.get("PIPELINE_PVGIS_URL", _PVGIS_URL)
        try:
            return PVGIS, self._reply(PVGIS, url, {"lat": north, "lon": east, "outputformat": "csv"}), ""
        except NotDownloaded as refused:
            if (
                refused.status not in _NO_DATA
            ):  # a passing fault must not leave the place with the coarser data for good
                raise
            url = os.environ.get("PIPELINE_POWER_URL", _POWER_URL)
            terms = {**_POWER_TERMS, "latitude": north, "longitude": east, **_POWER_YEARS, "format": "CSV"}
            try:
                return NASA_POWER, self._reply(NASA_POWER, url, terms), refused.why
            except NotDownloaded as error:  # PVGIS is in reach, and may have the next place
                raise NotDownloaded(joined([refused.why, error.why])) from None

    def save(self, place: Coordinates, folder: Path) -> None:
        """Saves the reply as it came, whole or not at all. Raises NotDownloaded."""
        try:
            service, content, why = self._fetched(place)
            _check(content, service, place)
        except NotDownloaded:
            self._failures_in_a_row += 1
            raise
        self._failures_in_a_row = 0
        disk.create(sun_path(place, folder, service), content)
        if why:
            self._tell(
                joined(
                    [_("The coarser sun of {service} was saved for {place}.", place=place.words, service=service), why]
                )
            )


def _check(content: bytes, service: str, place: Coordinates) -> None:
    """A proxy's login page, or half a year, comes with the status 200 too."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "reply.csv"
        path.write_bytes(content)
        try:
            sun = read_sun_file(path)
        except InputError:
            sun = None
    if not (isinstance(sun, Weather) and content.rstrip() and _is_at(sun, place) and _is_whole(content, service)):
        raise NotDownloaded(
            _("The reply of {service} is not a whole record of the sun at that place.", service=service)
        )


def _is_at(sun: Weather, place: Coordinates) -> bool:
    return (
        max(abs(sun.latitude_deg - place.latitude_deg), abs(sun.longitude_deg - place.longitude_deg)) <= _SAME_PLACE_DEG
    )


def _is_whole(content: bytes, service: str) -> bool:
    """The readers fill small gaps, so they would take a reply that lacks its last days."""
    if service == PVGIS:
        return b"1231:23" in content
    last = content.rstrip().rpartition(b"\n")[2].split(b",")
    return content.endswith(b"\n") and (last[1:3] == [b"12", b"31"] or last[1:2] in ([b"365"], [b"366"]))
