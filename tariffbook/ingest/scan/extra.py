"""Whether the `ocr` extra is there, and the line that installs it."""

import os
import shlex
import subprocess
import sys
from importlib.util import find_spec

REQUIREMENTS = ("rapidocr>=3.10,<3.11", "onnxruntime>=1.20")
"""The extra itself. Naming its packages works however tariffbook was installed, and from any folder."""


def installed() -> bool:
    return all(find_spec(module) for module in ("rapidocr", "onnxruntime", "cv2"))


def install_line() -> str:
    if os.name == "nt":
        quoted = " ".join(f'"{requirement}"' for requirement in REQUIREMENTS)
        return f"{subprocess.list2cmdline([sys.executable])} -m pip install {quoted}"
    return shlex.join([sys.executable, "-m", "pip", "install", *REQUIREMENTS])
