"""The command `sun`, against a server of the test's own that replays good, slow, cut and refused replies."""

import datetime
import http.server
import math
import socket
import threading
import time
from urllib.parse import parse_qs, urlparse

import pytest
from reports import Report
from workbooks import command, write

import pipeline
from pipeline import download

PLANT = {"first_year_energy_kwh": None, "latitude_deg": 9.4, "longitude_deg": -0.85}
START = datetime.datetime(2019, 1, 1)


def ghi(hour):
    return round(max(math.sin((hour % 24 - 5.5) * math.pi / 12), 0) ** 1.3 * 800, 1)


def pvgis(latitude, longitude):
    head = (
        f"Latitude (decimal degrees): {latitude}\r\nLongitude (decimal degrees): {longitude}\r\nElevation (m): 180\r\n"
    )
    head += "Irradiance Time Offset (h): 0.5\r\nmonth,year\r\n" + "".join(f"{n},2019\r\n" for n in range(1, 13))
    rows = (
        f"{START + datetime.timedelta(hours=n):%Y%m%d:%H%M},28,50,{ghi(n)},0,{ghi(n)},400,2,90,99000\r\n"
        for n in range(8760)
    )
    return (head + "time(UTC),T2m,RH,G(h),Gb(n),Gd(h),IR(h),WS10m,WD10m,SP\r\n" + "".join(rows)).encode()


def power(latitude, longitude):
    head = "-BEGIN HEADER-\nNASA/POWER CERES/MERRA2 Native Resolution Daily Data\n"
    head += f"Location: Latitude  {latitude}   Longitude {longitude}\nParameter(s):\n"
    head += "ALLSKY_SFC_SW_DWN     CERES SYN1deg All Sky Surface Shortwave Downward Irradiance (kW-hr/m^2/day)\n"
    head += (
        "T2M                   MERRA-2 Temperature at 2 Meters (C)\n-END HEADER-\nYEAR,MO,DY,ALLSKY_SFC_SW_DWN,T2M\n"
    )
    days = (START + datetime.timedelta(days=n) for n in range(365))
    return (head + "".join(f"{x.year},{x.month},{x.day},{5 + x.day % 3 / 2},28\n" for x in days)).encode()


class Service(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlparse(self.path)
        asked = {key: x[0] for key, x in parse_qs(url.query).items()}
        self.server.asked.append(url.path)
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = (
            pvgis(asked["lat"], asked["lon"]) if url.path == "/pvgis" else power(asked["latitude"], asked["longitude"])
        )
        body = {
            "page": b"<html><body>Please log in</body></html>",
            "elsewhere": pvgis(40, 3),
            "short": body[:-3000],
            400: b'{"message": "Location over the sea. Please, select another location", "status": 400}',
        }.get(fault, body)
        time.sleep(0.6 * (fault == "slow"))
        self.send_response(fault if isinstance(fault, int) else 200)
        self.send_header("Content-Length", str(len(body)))
        if fault == 429 and self.server.retry_after:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        try:
            self.wfile.write(body[: len(body) // 2] if fault == "cut" else body)
        except OSError:  # the client has given up
            return

    def log_message(self, *arguments):
        """The test's output stays clean."""


@pytest.fixture
def server(monkeypatch):
    found = http.server.ThreadingHTTPServer(("127.0.0.1", 0), Service)
    found.asked, found.faults, found.retry_after = [], [], None
    threading.Thread(target=found.serve_forever, args=(0.01,), daemon=True).start()
    for name in ("pvgis", "power"):
        monkeypatch.setenv(f"PIPELINE_{name.upper()}_URL", f"http://127.0.0.1:{found.server_port}/{name}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "BACKOFF_SECONDS", 0)
    yield found
    found.shutdown()
    found.server_close()


def saved(folder):
    return sorted(path.name for path in (folder / "sun").glob("*"))


def test_a_run_never_asks_and_the_command_never_asks_twice(tmp_path, server):
    path = write(tmp_path, PLANT)
    assert Report(path).warned("python -m pipeline sun")
    assert server.asked == []
    assert [command("sun", path)[0] for _ in range(2)] == [0, 0]
    assert server.asked == ["/pvgis"]
    assert (tmp_path / "sun/9.400N_0.850W_pvgis.csv").read_bytes() == pvgis(9.4, -0.85)
    report = Report(path)
    assert report.results["plant.irradiation_kwh_m2"] == pytest.approx(sum(map(ghi, range(8760))) / 1000, rel=1e-3)
    assert any("from PVGIS. Such data can be 10% out" in x for x in report.hazards)
    assert not report.warned("screening only")


@pytest.mark.parametrize("faults", [[429, 529], ["cut"], ["slow"]], ids=str)
def test_a_passing_fault_is_tried_again(tmp_path, server, monkeypatch, faults):
    server.faults += faults
    monkeypatch.setattr(download, "TIMEOUTS_SECONDS", (5, 0.5 if "slow" in faults else 30))
    assert command("sun", write(tmp_path, PLANT))[0] == 0
    assert len(server.asked) > len(faults)
    assert saved(tmp_path) == ["9.400N_0.850W_pvgis.csv"]


@pytest.mark.parametrize(
    "faults", [["page"], ["short"], ["elsewhere"], ["cut"] * 4, [529] * 4, [404], [400, 422], [400, "short"]], ids=str
)
def test_nothing_is_saved_of_a_bad_reply(tmp_path, server, faults):
    server.faults += faults
    status, printed = command("sun", write(tmp_path, PLANT))
    assert (status, saved(tmp_path)) == (1, [])
    assert "No sun for latitude 9.4, longitude -0.85" in printed


def test_nasa_stands_in_where_pvgis_has_nothing_and_what_was_saved_is_kept(tmp_path, server):
    rows = [["Name", "Latitude", "Longitude"], ["A", 9, 1], ["Twin", 9, 1], ["Island", 5, 1], ["C", 8, 0]]
    path = write(tmp_path, {"first_year_energy_kwh": None}, sheets={"Sites": rows})
    server.faults += [None, 400, None, "page"]
    assert command("sun", path)[0] == 1
    assert saved(tmp_path) == ["5.000N_1.000E_nasa-power.csv", "9.000N_1.000E_pvgis.csv"]
    assert Report(path).warned("screening only")
    assert command("sun", path)[0] == 0
    assert len(server.asked) == 5
    assert pipeline.load(path).sites()["plant.irradiation_kwh_m2"]["Island"] == pytest.approx(365 * 5.5, rel=0.01)


def five_places(folder):
    rows = [["Name", "Latitude", "Longitude"], *([name, 9, n] for n, name in enumerate("ABCDE"))]
    return write(folder, {"first_year_energy_kwh": None}, sheets={"Sites": rows})


def test_places_that_fail_stop_no_other_and_are_listed(tmp_path, server):
    server.faults += [500] * 13  # four tries for each of three places, and then one
    status, printed = command("sun", five_places(tmp_path))
    assert (status, saved(tmp_path)) == (1, ["9.000N_4.000E_pvgis.csv"])
    assert [name for name in "ABCDE" if f"{name}: No sun" in printed] == [*"ABCD"]
    assert "connection" not in printed


def test_with_no_connection_it_gives_up_and_says_so(tmp_path, server, monkeypatch):
    with socket.socket() as ours:  # bound, and not listening
        ours.bind(("127.0.0.1", 0))
        monkeypatch.setenv("PIPELINE_PVGIS_URL", f"http://127.0.0.1:{ours.getsockname()[1]}/")
        printed = command("sun", five_places(tmp_path))[1]
    assert (printed.count("No sun"), "Check the connection" in printed) == (3, True)


def test_pvgis_s_own_message_is_shown(tmp_path, server):
    server.faults += [400]
    assert "Location over the sea" in command("sun", write(tmp_path, PLANT))[1]


@pytest.mark.parametrize("asked", ["86400", "Fri, 31 Dec 2100 23:59:59 GMT"])
def test_a_long_pause_is_told_and_cut_short(tmp_path, server, monkeypatch, asked):
    monkeypatch.setattr(download, "LONGEST_WAIT_SECONDS", 1)
    server.faults, server.retry_after = [429], asked
    status, printed = command("sun", write(tmp_path, PLANT))
    assert (status, "Waiting 1 s" in printed) == (0, True)


def test_coordinates_place_a_table_of_irradiance(tmp_path):
    rows = (f"{START + datetime.timedelta(hours=n):%Y-%m-%d %H:%M},{ghi(n)}\n" for n in range(8760))
    (tmp_path / "ghi.csv").write_text("Time,GHI (W/m2)\n" + "".join(rows))
    study = pipeline.load(write(tmp_path, PLANT | {"solar_file": "ghi.csv"}))
    assert study.run().results["plant.irradiation_kwh_m2"] == pytest.approx(sum(map(ghi, range(8760))) / 1000, rel=1e-3)
    with pytest.raises(pipeline.InputError, match="Fill the study's latitude"):
        study.replace(latitude_deg=None, longitude_deg=None).run()
