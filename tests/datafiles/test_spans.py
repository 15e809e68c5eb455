"""A meter's stamps that give both ends of each interval."""

import data_files as files
import pandas as pd
import pytest

from pipeline.datafiles.meter import read_meter_file

HOURS = pd.date_range("2023", "2024", freq="h", inclusive="left")


@pytest.mark.parametrize(
    "stamp",
    [
        "{0:%d.%m.%Y %H:%M} - {1:%d.%m.%Y %H:%M}",
        "{0:%Y-%m-%dT%H:%M:%S}/{1:%Y-%m-%dT%H:%M:%S}",
        "{0:%d/%m/%Y %H:%M} à {1:%d/%m/%Y %H:%M}",
        "{0:%Y-%m-%d %H:%M} - {1:%H:%M}",
        "{0:%Y-%m-%d %Hh%M} - {1:%Hh%M}",
        "{0:%Y-%m-%d %I:%M %p} - {1:%I:%M %p}",
    ],
)
def test_the_start_is_read_whatever_the_heading_says(tmp_path, stamp):
    rows = (f"{stamp.format(x, x + pd.Timedelta(hours=1))},{7 * x.hour % 24}" for x in HOURS)
    load = read_meter_file(files.write(tmp_path, files.lines("Time (up to),Load (kW)", rows)))
    assert load.kwh[:24].tolist() == [7 * x % 24 for x in range(24)]
