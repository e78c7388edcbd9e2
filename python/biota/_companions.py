"""Where the engine may look for the packages that carry a compiler and NVRTC."""

import os
import sys


def python_path() -> bytes:
    """Python's own folders of packages, with colons between. None depends on the working folder."""
    return b":".join(os.fsencode(folder) for folder in sys.path if os.path.isabs(folder) and ":" not in str(folder))
