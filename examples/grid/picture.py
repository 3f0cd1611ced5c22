#!/usr/bin/env python3
"""Makes docs/grid.svg from one frame of the running program.

It needs tmux, and the Python package rich. From the root of the repository:

    cargo build --release -p grid
    python3 examples/grid/picture.py
"""

import io
import os
import subprocess
import time

from rich.console import Console
from rich.terminal_theme import TerminalTheme
from rich.text import Text

COLUMNS, LINES = 90, 24
KEYS = ["Enter", "Down", "Down", "Down", "Down"]

# Black, red, green, yellow, blue, magenta, cyan and white.
PALETTE = [
    (13, 17, 23), (255, 123, 114), (86, 211, 100), (227, 179, 65),
    (121, 192, 255), (210, 168, 255), (86, 212, 221), (220, 226, 232),
]
THEME = TerminalTheme(background=PALETTE[0], foreground=PALETTE[7], normal=PALETTE)

# Rich's own template loads a font from the web.
TEMPLATE = """\
<svg viewBox="0 0 {width} {height}" xmlns="http://www.w3.org/2000/svg" xml:space="preserve">
<style>
.{unique_id}-matrix {{ font-family: "DejaVu Sans Mono", Menlo, Consolas, monospace; font-size: {char_height}px }}
.{unique_id}-title {{ font-family: sans-serif; font-size: 18px }}
{styles}
</style>
<defs>{lines}</defs>
{chrome}
<g transform="translate({terminal_x}, {terminal_y})">
{backgrounds}
<g class="{unique_id}-matrix">{matrix}</g>
</g>
</svg>
"""


def tmux(*arguments):
    """Runs a command on a server of this script's own, with no user's settings."""
    command = ["tmux", "-u", "-f", os.devnull, "-L", f"grid-{os.getpid()}", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def capture():
    tmux("new-session", "-d", "-x", str(COLUMNS), "-y", str(LINES), "target/release/grid")
    try:
        time.sleep(1.5)
        for key in KEYS:
            tmux("send-keys", key)
            time.sleep(0.2)
        time.sleep(1.5)
        return tmux("capture-pane", "-p", "-e")
    finally:
        tmux("kill-server")


console = Console(record=True, width=COLUMNS, file=io.StringIO())
console.print(Text.from_ansi(capture().rstrip("\n")), no_wrap=True)
console.save_svg(
    "docs/grid.svg",
    title="cargo run --release -p grid",
    theme=THEME,
    code_format=TEMPLATE,
    unique_id="grid",
    font_aspect_ratio=0.6,  # That of the fonts above, so that columns line up in any viewer.
)
