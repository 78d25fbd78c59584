"""A screen, a mouse and windows for the tests, on an X server of their own."""

import ctypes as c
import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

# Places in the editor at its first size, in pixels from its top left corner.
EDITOR_SIZE = (1120, 640)
BYPASS_BUTTON = (1054, 28)
RESIZE_CORNER = (1114, 634)
BACKGROUND = (15, 17, 21)


def wait_until(condition: Callable[[], object], what: str, timeout_s: float = 60) -> None:
    deadline_s = time.monotonic() + timeout_s
    while not condition():
        assert time.monotonic() < deadline_s, f"timed out waiting until {what}"
        time.sleep(0.02)


@contextmanager
def running(command: Sequence[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def x_server(size: str = "1600x1000") -> Iterator[str]:
    """Gives the name of a new display."""
    command = [
        "Xvfb",
        "-displayfd",
        "1",
        "-screen",
        "0",
        f"{size}x24",
        "-nolisten",
        "tcp",
        "-noreset",
    ]
    with running(command, stdout=subprocess.PIPE) as server:
        assert server.stdout is not None
        yield f":{int(server.stdout.readline())}"


def xdotool(*arguments: object) -> str:
    command = ["xdotool", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def click_bypass(window: int) -> None:
    """Waits for the editor, clicks Bypass, and waits for the button to turn amber."""

    def is_lit() -> bool:
        red, _, blue = colour_at(window, BYPASS_BUTTON[0] - 30, BYPASS_BUTTON[1])
        return red > blue

    wait_until(lambda: shows_editor(window), "the editor is drawn")
    xdotool("mousemove", "--window", window, *BYPASS_BUTTON, "sleep", 0.2, "click", 1)
    wait_until(is_lit, "Bypass is lit")


def find_window(title: str) -> int:
    def found() -> list[str]:
        return xdotool("search", "--onlyvisible", "--name", title).split()

    wait_until(found, f"{title} has a window")
    return int(found()[0])


def colour_at(window: int, x: int, y: int) -> tuple[int, ...]:
    command = ["import", "-silent", "-window", str(window), "-crop", f"1x1+{x}+{y}", "-depth", "8"]
    return tuple(subprocess.run([*command, "rgb:-"], capture_output=True, check=False).stdout)


def shows_editor(window: int) -> bool:
    return colour_at(window, 4, 100) == BACKGROUND


@contextmanager
def parent_window(width: int, height: int) -> Iterator[int]:
    """An empty window, as a host makes for an editor."""
    x11 = c.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = c.c_void_p
    display = c.c_void_p(x11.XOpenDisplay(os.environ["DISPLAY"].encode()))
    root, black = c.c_ulong(x11.XDefaultRootWindow(display)), c.c_ulong(0)
    window = x11.XCreateSimpleWindow(display, root, 0, 0, width, height, 0, black, black)
    x11.XMapWindow(display, c.c_ulong(window))
    x11.XSync(display, False)
    try:
        yield window
    finally:
        x11.XCloseDisplay(display)


@contextmanager
def window_manager() -> Iterator[None]:
    """Some hosts need one to close their windows."""
    with running(["openbox", "--sm-disable"]):
        wait_until(lambda: xdotool("get_num_desktops"), "the window manager runs")
        yield
