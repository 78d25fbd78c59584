"""What must hold of the editor's window on every system."""

import subprocess
from collections.abc import Callable

import desktop
import numpy as np
from desktop import wait_until
from numpy.typing import NDArray
from scripted_host import ScriptedHost

# The name and the line beside it, as left, top, right and bottom.
TITLE = (50, 10, 330, 46)

Picture = NDArray[np.float64]


def scaled(pair: tuple[int, int], scale: float) -> tuple[int, int]:
    return round(pair[0] * scale), round(pair[1] * scale)


def picture(window: int, scale: float, *changes: str) -> Picture:
    """The editor in grey, from 0 to 1. `changes` are ImageMagick's options."""
    width, height = scaled(desktop.EDITOR_SIZE, scale)
    command = ["import", "-silent", "-window", str(window), "-crop", f"{width}x{height}+0+0"]
    capture = subprocess.run([*command, "ppm:-"], capture_output=True, check=True).stdout
    # Wine's surface has its first row and column off the screen.
    whole = ["-background", "black", "-gravity", "southeast", "-extent", f"{width}x{height}"]
    command = ["convert", "-", *whole, *changes, "-depth", "8", "pgm:-"]
    grey = subprocess.run(command, input=capture, capture_output=True, check=True).stdout
    _, size, _, pixels = grey.split(b"\n", 3)
    width, height = map(int, size.split())
    return np.frombuffer(pixels, np.uint8).reshape(height, width) / 255


def steepness(image: Picture, scale: float) -> float:
    """The height of the steepest steps between neighbours in the title. Stretching flattens them."""
    left, top, right, bottom = (round(side * scale) for side in TITLE)
    return float(np.percentile(np.abs(np.diff(image[top:bottom, left:right])), 99.5))


def assert_is_scaled(host: ScriptedHost, window: int, scale: float, plain: Picture) -> None:
    """`plain` is the editor at 100 %."""
    size = scaled(desktop.EDITOR_SIZE, scale)
    wait_until(lambda: host.editor_size() == size, f"the host is told {size}", 20)

    def likeness() -> float:
        shrunk = picture(window, scale, "-scale", "{}x{}!".format(*desktop.EDITOR_SIZE))
        return float(np.corrcoef(shrunk.ravel(), plain.ravel())[0, 1])

    # Letters fall on other pixels. A layout that is out by 2 % gives under 0.5.
    wait_until(lambda: likeness() > 0.8, "all of the editor is drawn, in its places")
    image = picture(window, scale)
    assert steepness(image, scale) > 0.9 * steepness(plain, 1)
    # Nor are the pixels repeated.
    assert (image[:, ::2] != image[:, 1::2]).mean() > 0.005
    desktop.click_bypass(window, scale)


def assert_unused_keys_reach_the_host(
    host: ScriptedHost, window: int, keys_received: Callable[[], list[str]]
) -> None:
    """`keys_received` gives all so far, as "+space" for a press and "-space" for a release."""
    desktop.click_bypass(window)
    desktop.xdotool("key", "--delay", 200, "space", "r")
    expected = ["+space", "-space", "+r", "-r"]
    wait_until(lambda: keys_received() == expected, "the host has the keys")

    def is_selected() -> bool:
        return desktop.is_accented(window, *desktop.GAIN_FIELD, 8)

    assert not is_selected()
    desktop.xdotool("mousemove", "--window", window, *desktop.GAIN_FIELD, "sleep", 0.2, "click", 1)
    wait_until(is_selected, "the field's text is selected")
    desktop.xdotool("key", "--delay", 200, "minus", "7", "space", "Return")
    wait_until(lambda: float(host("get", "Gain")) == -7, "the typed value arrives")
    desktop.xdotool("key", "--delay", 200, "space")
    expected += ["+space", "-space"]
    wait_until(lambda: keys_received() == expected, "the host has that key, and none of the typing")
