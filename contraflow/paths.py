"""Where the bundled files and the user's cache are."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent

# A wheel carries the app inside the package; a checkout has it one folder up.
APP_DIR = _PACKAGE / "_app" if (_PACKAGE / "_app").is_dir() else _PACKAGE.parent
DATA_DIR = APP_DIR / "data"


def cache_dir() -> Path:
    """The folder for everything that can be made again. It may not exist yet."""
    return Path(os.environ.get("CONTRAFLOW_CACHE_DIR") or platformdirs.user_cache_path("contraflow"))
