"""Countries, lakes, and the states of the US, Canada, Brazil and Australia.

Made with Natural Earth (https://www.naturalearthdata.com), at 1:50 million. Its data is in the
public domain. `service.report.outlines.build` writes the file.
"""

from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

FILE = Path(__file__).with_name("natural-earth.npz")
LAYERS = ("countries", "subunits", "lakes")
STEPS_A_DEGREE = 100

Points = NDArray[np.float64]
"""Shape (points, 2): east, then north."""


@cache
def rings(layer: str) -> list[Points]:
    """In degrees. A ring that crosses the antimeridian runs on past 180, without a jump."""
    with np.load(FILE) as stored:
        points = stored[f"{layer}_steps"].cumsum(axis=0) / STEPS_A_DEGREE
        return np.split(points, stored[f"{layer}_sizes"].cumsum()[:-1])
