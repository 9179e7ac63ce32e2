"""Array types, and the one way in which the model takes hold of an array."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]


def frozen(values: ArrayLike, dtype: DTypeLike) -> NDArray[Any]:
    """A read-only copy, so that one network or plan can be shared between users."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array
