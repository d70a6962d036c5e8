"""The hardware and the versions that a time was measured on."""

import contextlib
import importlib.metadata
import json
import platform
import re
import subprocess
from pathlib import Path

from hfs_core import plugins

_LIBRARIES = ("numpy", "numba", "ortools")


def describe_environment() -> str:
    versions = {name: version for name, version in plugins().versions.items() if version}
    for name in _LIBRARIES:
        with contextlib.suppress(importlib.metadata.PackageNotFoundError):
            versions[name] = importlib.metadata.version(name)
    versions["Python"] = platform.python_version()
    system = f"{platform.system()} {platform.machine()}"
    return json.dumps({"cpu": _cpu(), "system": system, "versions": versions}, sort_keys=True)


def _cpu() -> str:
    with contextlib.suppress(OSError, subprocess.SubprocessError):
        if platform.system() == "Darwin":
            command = ["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"]
            return subprocess.check_output(command, text=True).strip()
        if model := re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
