"""Whole commands on portfolios whose sites have their own suns, beside the same sites with one sun.

python benchmarks/suns.py [FOLDER]     only writes the studies, if a folder is given
"""

import contextlib
import datetime
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from common import verdict

from pipeline.assumptions.lists import MONTHS
from pipeline.hourly import atlas
from pipeline.plant.place import PVGIS, Coordinates, sun_path
from pipeline.plant.sun_recipe import Recipe
from pipeline.write.example_studies import examples, study_from
from pipeline.write.input_workbook import input_workbook

STUDIES = {"one": 300, "atlas": 300, "rows": 300, "downloaded": 300, "large": 3000}
HOURS = [f"{datetime.datetime(2019, 1, 1) + datetime.timedelta(hours=n):%Y%m%d:%H%M}" for n in range(8760)]


def as_pvgis(place: Coordinates) -> str:
    """A typical year in PVGIS's layout and of its size, made from the atlas."""
    sun = Recipe(0, place).made(Path(), print)
    head = "Latitude (decimal degrees): {}\nLongitude (decimal degrees): {}\n".format(*place)
    head += "Irradiance Time Offset (h): 0.5\ntime(UTC),T2m,RH,G(h),Gb(n),Gd(h),IR(h),WS10m,WD10m,SP\n"
    rows = zip(HOURS, sun.air_temperature_c, sun.global_w_m2, strict=True)
    return head + "".join(
        f"{x},{air:.2f},50.1,{ghi:.2f},0.0,{ghi:.2f},400.25,2.1,90.0,99000.0\n" for x, air, ghi in rows
    )


def write(folder: Path, name: str) -> Path:
    chance, content = np.random.default_rng(0), examples()["portfolio"]
    places = [Coordinates(*x) for x in chance.uniform((7, 3), (13, 12), (STUDIES[name], 2)).round(3).tolist()]
    lines, rows = ["name,latitude_deg,longitude_deg,site,customer_count,capacity_kwp,battery_count,generator_kw"], []
    (folder / name / "sun").mkdir(parents=True)
    for number, place in enumerate(places):
        size, site = 200 + number % 500, f"Row {number}" if name == "rows" else ""
        sizes = f"{size},{size * 0.15 + number / 1e4:.4f},{size // 33},{size * 0.03:.1f}"
        lines.append(f"Site {number},{place[0]},{place[1]},{site},{sizes}")
        if name == "rows" or (name == "one" and not rows):
            months = dict(zip(map(str.lower, MONTHS), atlas.daily_kwh_m2(*place).tolist(), strict=True))
            rows.append({"site": f"Row {number}", **months, **place._asdict()})
        if name == "downloaded":
            sun_path(place, folder / name, PVGIS).write_text(as_pvgis(place))
    (folder / name / "sites.csv").write_text("\n".join(lines))
    own = {"sites_file": "sites.csv"} | ({"site": "Row 0"} if name == "one" else {})
    content = content | {"sites": [], "monthly_sun": rows, "assumptions": content["assumptions"] | own}
    (path := folder / name / f"{name}.xlsx").write_bytes(input_workbook(study_from(content)))
    return path


def seconds_and_megabytes(path: Path) -> tuple[float, float]:
    """The memory is that of the run and all its workers."""
    start, peak = time.perf_counter(), 0.0
    run = psutil.Popen([sys.executable, "-m", "pipeline", path], cwd=path.parent, stdout=subprocess.DEVNULL)
    while run.poll() is None:
        with contextlib.suppress(psutil.Error):
            peak = max(peak, sum(x.memory_info().rss for x in (run, *run.children(recursive=True))) / 1e6)
        time.sleep(0.1)
    assert run.returncode == 0
    print(f"{path.stem}: {time.perf_counter() - start:.0f} s, {peak:.0f} MB", flush=True)
    return time.perf_counter() - start, peak


def main() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        took = {name: seconds_and_megabytes(write(Path(folder), name)) for name in STUDIES}
    met = [
        verdict(f"300 sites, {name}, over one sun", took[name][0] / took["one"][0], most, at_least=False)
        for name, most in (("atlas", 2), ("rows", 2), ("downloaded", 3))
    ]
    met.append(verdict("3,000 sites over 300", took["large"][0] / took["atlas"][0], 13, at_least=False))
    return all([*met, verdict("Peak memory with 3,000 sites, MB", took["large"][1], 2000, at_least=False)])


if __name__ == "__main__":
    sys.exit(not (all(write(Path(sys.argv[1]), name) for name in STUDIES) if sys.argv[1:] else main()))
