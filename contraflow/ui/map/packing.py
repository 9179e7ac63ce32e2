"""Arrays for the browser, in one file.

The file is a 4-byte length, a JSON header of that length, and the arrays that the header lists, all
little-endian. Only `static/packed.js` of the same release reads it.
"""

import json
from typing import Any

import numpy as np


def pack(facts: dict[str, Any], arrays: dict[str, np.ndarray]) -> bytes:
    listed = [(key, array.dtype.name, array.size) for key, array in arrays.items()]
    head = json.dumps({"arrays": listed, **facts}, allow_nan=False).encode()
    return b"".join([len(head).to_bytes(4, "little"), head, *(array.tobytes() for array in arrays.values())])
