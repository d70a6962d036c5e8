"""Runs the code in a page of the manual: each ``sh`` and ``python`` block, in order, in one folder.

A comment on the line before a block changes that:

    <!-- not run: the reason -->
    <!-- save as: a/file.py -->
    <!-- add to: a/file.py -->
"""

import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(
    r"^(?:<!-- (not run|save as|add to): ([^\n]+) -->\n)?```(\w+)\n(.*?)^```", re.M | re.S
)
BASH = ["bash", "-euo", "pipefail", "-c"]


def blocks_to_run(page, folder):
    """Each language and code. The files that the page saves are written on the way."""
    for note, argument, language, code in BLOCK.findall(page.read_text("utf-8")):
        if note in ("save as", "add to"):
            path = folder / argument
            path.parent.mkdir(exist_ok=True)
            path.write_text(f"{path.read_text()}\n\n{code}" if note == "add to" else code, "utf-8")
        elif language in ("sh", "python") and not note:
            yield language, code


def run(command, folder, python=sys.executable):
    """What it prints, with the commands beside the given Python."""
    environment = os.environ | {"PATH": f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, f"{command[-1]}\n{done.stdout}{done.stderr}"
    return done.stdout


def run_page(page, folder, python):
    """What the blocks print, each in a process of its own, as a reader runs them."""
    commands = {"sh": BASH, "python": [python, "-c"]}
    blocks = blocks_to_run(page, folder)
    return "".join(run([*commands[language], code], folder, python) for language, code in blocks)


def run_in_this_process(page):
    """Far faster than `run_page`: the libraries and the kernels are loaded only once."""
    import hfs_core

    for language, code in blocks_to_run(page, Path.cwd()):
        for step in [code] if language == "python" else code.replace("\\\n", "").splitlines():
            print(step, flush=True)
            if language == "python":
                exec(step, {"__name__": "__main__"})
            else:
                run_line(step)
            if hfs_core.plugins().directories or hfs_core.plugins().disabled:
                hfs_core.load_plugins()


def run_line(line):
    from hfs_core.cli import main

    if not line.startswith("hfs ") or re.search(r" [|>] ", line):
        subprocess.run([*BASH, line], check=True)
        return
    # Only bash knows what its quotes and its * mean.
    words = subprocess.check_output([*BASH, rf"printf '%s\0' {line}"], text=True).split("\0")
    try:
        main(words[1:-1], "hfs")
    except SystemExit as end:
        assert not end.code, line


if __name__ == "__main__":
    run_in_this_process(Path(sys.argv[1]))
