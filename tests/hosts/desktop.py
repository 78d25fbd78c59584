"""A screen, a mouse and windows for the tests, on an X server of their own."""

import ctypes as c
import os
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Self

# Places in the editor at its first size, in pixels from its top left corner.
EDITOR_SIZE = (1120, 640)
BYPASS_BUTTON = (1054, 28)
GAIN_FIELD = (958, 28)
LOAD_EQ_BUTTON = (853, 599)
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
def x_server(size: str = "2400x1400") -> Iterator[str]:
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


def click_bypass(window: int, scale: float = 1) -> None:
    """Waits for the editor, clicks Bypass, and waits for the button to turn amber."""
    x, y = (round(side * scale) for side in BYPASS_BUTTON)

    def is_lit() -> bool:
        red, _, blue = colour_at(window, x - round(30 * scale), y)
        return red > blue

    wait_until(lambda: shows_editor(window), "the editor is drawn")
    xdotool("mousemove", "--window", window, x, y, "sleep", 0.2, "click", 1)
    wait_until(is_lit, "Bypass is lit")


@contextmanager
def pulling_corner(window: int, right: int, down: int, scale: float = 1) -> Iterator[None]:
    """Drags the editor's corner by so many pixels, and holds it there."""
    x, y = (round(side * scale) for side in RESIZE_CORNER)
    xdotool("mousemove", "--window", window, x, y, "sleep", 0.2, "mousedown", 1)
    try:
        # A move in the same frame as the press would miss the corner.
        wait_until(lambda: is_accented(window, x, y, 4), "the corner is held")
        xdotool("mousemove", "--window", window, x + right, y + down)
        yield
    finally:
        xdotool("mouseup", 1)


def find_window(title: str) -> int:
    def found() -> list[str]:
        return xdotool("search", "--onlyvisible", "--name", title).split()

    wait_until(found, f"{title} has a window")
    return int(found()[0])


def colour_at(window: int, x: int, y: int, side: int = 1) -> tuple[int, ...]:
    """The red, green and blue of each pixel in a square."""
    square = f"{side}x{side}+{x}+{y}"
    command = ["import", "-silent", "-window", str(window), "-crop", square, "-depth", "8"]
    return tuple(subprocess.run([*command, "rgb:-"], capture_output=True, check=False).stdout)


def is_accented(window: int, x: int, y: int, reach: int) -> bool:
    """Whether the editor's green shows near a place."""
    colours = colour_at(window, x - reach, y - reach, 2 * reach)
    return any(green > red + 30 for red, green in zip(colours[::3], colours[1::3], strict=True))


def shows_editor(window: int) -> bool:
    return colour_at(window, 4, 100) == BACKGROUND


class KeyEvent(c.Structure):
    """Xlib's, with room for any other event."""

    _fields_ = [("type", c.c_int), ("rest", c.c_long * 23)]


def open_display() -> tuple[c.CDLL, c.c_void_p, c.c_ulong]:
    """Xlib, a connection, and the root window."""
    x11 = c.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = c.c_void_p
    x11.XKeysymToString.restype = c.c_char_p
    display = c.c_void_p(x11.XOpenDisplay(os.environ["DISPLAY"].encode()))
    return x11, display, c.c_ulong(x11.XDefaultRootWindow(display))


class ClientMessage(c.Structure):
    """Xlib's, padded to the size of any event."""

    _fields_ = [
        ("type", c.c_int),
        ("serial", c.c_ulong),
        ("is_sent", c.c_int),
        ("display", c.c_void_p),
        ("window", c.c_ulong),
        ("message_type", c.c_ulong),
        ("format", c.c_int),
        ("data", c.c_long * 17),
    ]


def ask_to_close(window: int) -> None:
    """As a window manager does (ICCCM 4.2.8.1)."""
    x11, display, _ = open_display()
    protocols, delete = (
        x11.XInternAtom(display, name, False) for name in (b"WM_PROTOCOLS", b"WM_DELETE_WINDOW")
    )
    message = ClientMessage(type=33, window=window, message_type=protocols, format=32)
    message.data[0] = delete
    x11.XSendEvent(display, c.c_ulong(window), False, c.c_long(0), c.byref(message))
    x11.XCloseDisplay(display)


class HostWindow:
    """An empty window, as a host makes for an editor."""

    def __init__(self, width: int, height: int) -> None:
        x11, display, root = open_display()
        black = c.c_ulong(0)
        self.id: int = x11.XCreateSimpleWindow(display, root, 0, 0, width, height, 0, black, black)
        x11.XMapWindow(display, c.c_ulong(self.id))
        x11.XSync(display, False)
        self._x11, self._display = x11, display
        self._keys: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._x11.XCloseDisplay(self._display)

    def keys_received(self) -> list[str]:
        """All so far, as "+space" for a press and "-space" for a release."""
        x11, event, signs = self._x11, KeyEvent(), {2: "+", 3: "-"}
        while x11.XPending(self._display):
            x11.XNextEvent(self._display, c.byref(event))
            if event.type in signs:
                name = x11.XKeysymToString(c.c_ulong(x11.XLookupKeysym(c.byref(event), 0)))
                self._keys.append(signs[event.type] + name.decode())
        return self._keys


@contextmanager
def parent_window(width: int, height: int) -> Iterator[int]:
    with HostWindow(width, height) as window:
        yield window.id


@contextmanager
def screen_dpi(dpi: int) -> Iterator[None]:
    """Sets `Xft.dpi`, as a desktop does."""
    x11, display, root = open_display()
    resource_manager, string, text = c.c_ulong(23), c.c_ulong(31), f"Xft.dpi: {dpi}\n".encode()
    x11.XChangeProperty(display, root, resource_manager, string, 8, 0, text, len(text))
    x11.XSync(display, False)
    try:
        yield
    finally:
        x11.XDeleteProperty(display, root, resource_manager)
        x11.XCloseDisplay(display)


@contextmanager
def window_manager() -> Iterator[None]:
    with running(["openbox", "--sm-disable"]):
        wait_until(lambda: int(xdotool("get_num_desktops") or 0), "the window manager runs")
        yield
