"""Runs the code in a page of the manual: each ``sh`` and ``python`` block, in order, in one folder.

A comment on the line before a block changes that:

    <!-- not run: the reason -->
    <!-- save as: a/file.py -->
    <!-- add to: a/file.py -->
"""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"^(?:<!-- (not run|save as|add to): ([^\n]+) -->\n)?```(\w+)\n(.*?)^```", re.M | re.S
)


def run_page(page, folder, python):
    """What the blocks print, with the given Python and the commands beside it."""
    environment = os.environ | {"PATH": f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"}
    commands = {"sh": ["bash", "-euo", "pipefail", "-c"], "python": [python, "-c"]}
    printed = ""
    for note, argument, language, code in BLOCK.findall(page.read_text("utf-8")):
        if note in ("save as", "add to"):
            path = folder / argument
            path.parent.mkdir(exist_ok=True)
            path.write_text(f"{path.read_text()}\n\n{code}" if note == "add to" else code, "utf-8")
        elif language in commands and not note:
            done = subprocess.run(
                [*commands[language], code],
                cwd=folder,
                env=environment,
                capture_output=True,
                text=True,
            )
            assert done.returncode == 0, f"{page.name}:\n{code}\n{done.stdout}{done.stderr}"
            printed += done.stdout
    return printed
