"""Packs NASA's table of monthly irradiation for the product: `python tools/pack_atlas.py 22yr_swv_dwn.gz`."""

import sys
from pathlib import Path

import numpy as np

_HEADING_LINES = 14
ATLAS = Path(__file__).resolve().parent.parent / "pipeline/hourly/atlas.npz"


def main(source: str) -> None:
    """Hundredths of a kWh/m² a day, each less that of the cell to its west, since small steps compress well."""
    table = np.loadtxt(source, skiprows=_HEADING_LINES).reshape(180, 360, -1)
    assert (table[:, 0, 0] == np.arange(-90, 90)).all() and (table[0, :, 1] == np.arange(-180, 180)).all()
    by_month = np.round(table[:, :, 2:14] * 100).astype(np.int16).transpose(2, 0, 1)
    np.savez_compressed(ATLAS, steps=np.ascontiguousarray(np.diff(by_month, prepend=np.int16(0))))


if __name__ == "__main__":
    main(sys.argv[1])
