"""Whether the `ocr` extra is there, and the line that installs it."""

import os
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec

REQUIREMENTS = ("rapidocr>=3.10,<3.11", "onnxruntime>=1.20")
"""The extra itself. Naming its packages works however tariffbook was installed, and from any folder."""


def installed() -> bool:
    return all(find_spec(module) for module in ("rapidocr", "onnxruntime", "cv2"))


def install_line() -> str:
    # An environment made by uv has no pip of its own.
    by_uv = not find_spec("pip") and shutil.which("uv")
    installer = (
        ["uv", "pip", "install", "--python", sys.executable]
        if by_uv
        else [sys.executable, "-m", "pip", "install"]
    )
    if os.name == "nt":
        quoted = (f'"{requirement}"' for requirement in REQUIREMENTS)
        return " ".join([subprocess.list2cmdline(installer), *quoted])
    return shlex.join([*installer, *REQUIREMENTS])
