"""Downloading the sun of a place: PVGIS's typical year, or NASA POWER's daily record where PVGIS has none."""

import os
import tempfile
import time
from pathlib import Path
from types import TracebackType

import requests
from requests.adapters import HTTPAdapter
from urllib3.util import Retry

from .datafiles.sun import read_sun_file
from .errors import InputError
from .hourly.records import Weather
from .language import _, joined
from .plant.place import NASA_POWER, PVGIS, Coordinates, sun_path
from .write import disk

_PVGIS_URL = "https://re.jrc.ec.europa.eu/api/v5_3/tmy"
_POWER_URL = "https://power.larc.nasa.gov/api/temporal/daily/point"
_POWER_TERMS = {"parameters": "ALLSKY_SFC_SW_DWN,T2M", "community": "RE"}
_POWER_YEARS = {"start": "20050101", "end": "20241231"}  # fixed, so that two downloads agree
_BUSY = (429, 500, 502, 503, 504, 529)
_NO_DATA = (400, 404, 422)
_MOST_BYTES = 20e6
_SAME_PLACE_DEG = 1  # NASA's grid
TIMEOUTS_SECONDS = (15, 90)  # to connect, and between bytes
WHOLE_REPLY_SECONDS = 300
ATTEMPTS, BACKOFF_SECONDS = 4, 1.0


class NotDownloaded(Exception):
    """`why` is a sentence. `may_pass` is false if the service answered that it has no such data."""

    def __init__(self, why: str, may_pass: bool = True) -> None:
        super().__init__(why)
        self.why, self.may_pass = why, may_pass


class Downloader:
    """One connection to each service. requests takes the proxy from the system's settings."""

    def __enter__(self) -> "Downloader":
        retry = Retry(ATTEMPTS - 1, status_forcelist=_BUSY, backoff_factor=BACKOFF_SECONDS, raise_on_status=False)
        self._session = requests.Session()
        for scheme in ("https://", "http://"):
            self._session.mount(scheme, HTTPAdapter(max_retries=retry))
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        self._session.close()

    def _once(self, service: str, url: str, terms: dict[str, str]) -> bytes:
        content, deadline = bytearray(), time.monotonic() + WHOLE_REPLY_SECONDS
        with self._session.get(url, params=terms, timeout=TIMEOUTS_SECONDS, stream=True) as reply:
            if reply.status_code != 200:
                why = _("{service} answered with the status {status}.", service=service, status=reply.status_code)
                raise NotDownloaded(why, reply.status_code not in _NO_DATA)
            try:
                for chunk in reply.iter_content(16_384):
                    content += chunk
                    if len(content) > _MOST_BYTES or time.monotonic() > deadline:
                        raise NotDownloaded(_("The reply of {service} did not end.", service=service))
            except requests.RequestException:
                raise ConnectionAbortedError from None
        return bytes(content)

    def _reply(self, service: str, url: str, terms: dict[str, str]) -> bytes:
        """urllib3 tries again until a reply starts. One that is cut short is asked for again here."""
        for attempt in range(ATTEMPTS):
            try:
                return self._once(service, url, terms)
            except ConnectionAbortedError:
                time.sleep(BACKOFF_SECONDS * 2**attempt * (attempt < ATTEMPTS - 1))
            except requests.RequestException:
                raise NotDownloaded(_("{service} could not be reached.", service=service)) from None
        raise NotDownloaded(_("The reply of {service} was cut short.", service=service))

    def save(self, place: Coordinates, folder: Path) -> None:
        """Saves the reply as it came, whole or not at all. Raises NotDownloaded."""
        north, east = (f"{x:g}" for x in place)
        url, terms = (
            os.environ.get("PIPELINE_PVGIS_URL", _PVGIS_URL),
            {"lat": north, "lon": east, "outputformat": "csv"},
        )
        try:
            service, content = PVGIS, self._reply(PVGIS, url, terms)
        except NotDownloaded as refused:
            if refused.may_pass:  # a passing fault must not leave the place with the coarser data for good
                raise
            url = os.environ.get("PIPELINE_POWER_URL", _POWER_URL)
            terms = {**_POWER_TERMS, "latitude": north, "longitude": east, **_POWER_YEARS, "format": "CSV"}
            try:
                service, content = NASA_POWER, self._reply(NASA_POWER, url, terms)
            except NotDownloaded as error:
                raise NotDownloaded(joined([refused.why, error.why]), error.may_pass) from None
        _check(content, service, place)
        disk.create(sun_path(place, folder, service), content)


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
