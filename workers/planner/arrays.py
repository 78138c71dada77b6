"""Names for the array types. Shapes use I depots, J sites, L types, T periods and K scenarios."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int32] | NDArray[np.int64]
Flags = NDArray[np.bool_]
