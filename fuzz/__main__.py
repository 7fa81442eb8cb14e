"""Fuzz one parser for a bounded time: `python -m fuzz TARGET [SECONDS]`, or `python -m fuzz all`.

A find is saved here as crash-* or timeout-*. Mend it, and keep it as a test.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

TARGETS = ("amounts", "dates", "headers", "fused", "filing", "usage", "rebill")


def fuzz(name: str, seconds: int) -> None:
    with atheris.instrument_imports(include=["tariffbook"]):
        from fuzz import targets

        target = getattr(targets, name)
        seeds = [seed.encode() for seed in targets.SEEDS[target]]
        # Here, so that what the stages import only when they need it is instrumented too.
        for seed in seeds:
            target(seed)
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(seeds):
            Path(corpus, str(number)).write_bytes(seed)
        limits = [f"-max_total_time={seconds}", "-timeout=20", "-max_len=2000", "-verbosity=0"]
        atheris.Setup([sys.argv[0], corpus, *limits, "-print_final_stats=1"], target)
        atheris.Fuzz()


if __name__ == "__main__":
    name, seconds, *_ = *(sys.argv[1:] or [""]), "60"
    if name not in (*TARGETS, "all") or not seconds.isdecimal() or not int(seconds):
        sys.exit(f"{__doc__}\nTargets: {', '.join(TARGETS)}")
    if name == "all":
        sys.exit(max(subprocess.call([sys.executable, "-m", "fuzz", one, seconds]) != 0 for one in TARGETS))
    fuzz(name, int(seconds))
