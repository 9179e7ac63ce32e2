"""Checks by pip's dry run that other platforms get every dependency as a wheel. Nothing is installed."""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path
from typing import Any, NamedTuple

ROOT = Path(__file__).resolve().parents[1]
SHOWN = ("numba", "numpy", "uxsim")


class Platform(NamedTuple):
    tags: list[str]
    sys_platform: str
    system: str
    machine: str
    pythons: tuple[str, ...]
    """The oldest and the newest that it supports."""


_GLIBC = ["manylinux2014_aarch64", *(f"manylinux_2_{minor}_aarch64" for minor in range(17, 36))]
PLATFORMS = {
    "windows": Platform(["win_amd64"], "win32", "Windows", "AMD64", ("3.11", "3.14")),
    "mac-intel": Platform(["macosx_12_0_x86_64"], "darwin", "Darwin", "x86_64", ("3.11", "3.13")),
    "mac-arm": Platform(["macosx_14_0_arm64"], "darwin", "Darwin", "arm64", ("3.11", "3.14")),
    "linux-arm": Platform(_GLIBC, "linux", "Linux", "aarch64", ("3.11", "3.14")),
}

# `--platform` only chooses among wheels: pip would still judge every marker by the machine that it runs on.
_PIP_ELSEWHERE = """
import json, runpy, sys
from pip._vendor.packaging import markers
elsewhere = {**markers.default_environment(), **json.loads(sys.argv.pop(1))}
markers.default_environment = elsewhere.copy
runpy.run_module("pip", run_name="__main__")
"""


def resolve(platform: Platform, python: str, pinned: bool) -> dict[str, str]:
    """The version that pip would install of each package. Raises `CalledProcessError` if there is none."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    markers = {
        "os_name": "nt" if platform.system == "Windows" else "posix",
        "sys_platform": platform.sys_platform,
        "platform_system": platform.system,
        "platform_machine": platform.machine,
        "python_version": python,
        "python_full_version": f"{python}.9",
    }
    with tempfile.TemporaryDirectory() as target:
        command = [
            *(sys.executable, "-c", _PIP_ELSEWHERE, json.dumps(markers), "install", "--dry-run", "--quiet"),
            *("--ignore-installed", "--only-binary=:all:", "--report=-", f"--target={target}"),
            f"--python-version={python}.9",
            *(f"--platform={tag}" for tag in platform.tags),
            *[f"--constraint={ROOT / 'constraints.txt'}"] * pinned,
            *project["dependencies"],
            *project["optional-dependencies"]["test"],
        ]
        output = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    report: dict[str, Any] = json.loads(output)
    return {each["metadata"]["name"].lower(): each["metadata"]["version"] for each in report["install"]}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--platform", action="append", choices=PLATFORMS, help="default: all")
    parser.add_argument("--python", action="append", help="such as 3.12; default: the oldest and the newest")
    options, failures = parser.parse_args(), 0
    for name in options.platform or PLATFORMS:
        for python in options.python or PLATFORMS[name].pythons:
            for pinned in (True, False):
                try:
                    versions = resolve(PLATFORMS[name], python, pinned)
                    shown = ", ".join(f"{each} {versions.get(each, 'left out')}" for each in SHOWN)
                    outcome = f"{len(versions)} wheels; {shown}"
                except subprocess.CalledProcessError as error:
                    failures, outcome = failures + 1, f"FAILED\n{error.stderr}"
                print(f"{name:10} {python} {'pinned' if pinned else 'ranges'}: {outcome}", flush=True)
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
