"""The editor under Wine: its scale, its keys and its dialog."""

import re
import subprocess
from contextlib import contextmanager

import desktop
import pytest
import window_checks
import wine
from scripted_host import FORMATS, started

pytest_plugins = ["wine_fixtures"]

VIRTUAL_KEYS = {"32": "space", "82": "r"}


def set_desktop(name, value):
    key = r"HKCU\Control Panel\Desktop"
    wine.run("reg", "add", key, "/v", name, "/t", "REG_DWORD", "/d", value, "/f")
    # Its desktop keeps the scale that it started with, and would put the pointer elsewhere.
    wine.wait_until_ended()


@pytest.fixture(scope="module", autouse=True)
def choice_of_dpi_mode():
    """Otherwise Wine chooses one for every program."""
    set_desktop("DpiScalingVer", 1)


def drawing_surfaces():
    """Wine draws a child's OpenGL in a hidden X window. It lies within a pixel of the host's."""
    tree = subprocess.run(
        ["xwininfo", "-root", "-tree"], capture_output=True, text=True, check=False
    )
    found = re.findall(r"(0x\w+) \(has no name\): \(\)  \d{4}x\d+\+0\+0  \+-1\+-1", tree.stdout)
    return [int(window, 16) for window in found]


@contextmanager
def editor(plugin_format, screen_scale=1, dpi_mode="system", host_scales=()):
    set_desktop("LogPixels", round(96 * screen_scale))
    with started(wine.on_windows(plugin_format)) as host:
        host("open", host("window", dpi_mode), *host_scales)
        desktop.find_window("^Scripted host$")
        desktop.wait_until(drawing_surfaces, "the editor has a surface")
        window = drawing_surfaces()[0]
        desktop.wait_until(lambda: desktop.shows_editor(window), "the editor is drawn")
        yield host, window


@pytest.fixture(scope="module")
def plain():
    with editor("clap") as (_, window):
        return window_checks.picture(window, 1)


@pytest.mark.parametrize("plugin_format", FORMATS)
@pytest.mark.parametrize("scale", [1.5, 2])
@pytest.mark.parametrize("is_told", [True, False])
def test_the_editor_is_sharp_and_the_right_size(plugin_format, scale, is_told, plain):
    """Not in a per-monitor host. Wine 8 has only the older way to ask for the mode, in which
    baseview 0.4.2 mistakes per-monitor for unaware."""
    with editor(plugin_format, scale, "system", [scale] * is_told) as (host, window):
        window_checks.assert_is_scaled(host, window, scale, plain)


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_a_host_that_windows_stretches_is_not_scaled_twice(plugin_format):
    with editor(plugin_format, 1, "unaware", [2]) as (host, _):
        assert host.editor_size() == desktop.EDITOR_SIZE


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_unused_keys_reach_the_host(plugin_format):
    with editor(plugin_format) as (host, window):

        def keys_received():
            return [key[0] + VIRTUAL_KEYS.get(key[1:], key[1:]) for key in host("keys").split()]

        window_checks.assert_unused_keys_reach_the_host(host, window, keys_received)


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_the_corner_resizes_the_window_at_150_percent(plugin_format):
    with editor(plugin_format, 1.5) as (host, window), desktop.pulling_corner(window, 150, 90, 1.5):

        def is_resized():
            # As a hand does. A slow frame loses the one move with which the pointer left the window.
            for step in (3, -3):
                desktop.xdotool("mousemove_relative", "--", step, step, "sleep", 1)
            return host.editor_size() == (1830, 1050)

        desktop.wait_until(is_resized, "the host is asked")


def test_the_file_dialog_belongs_to_the_hosts_window():
    with editor("vst3") as (_, window):
        place = desktop.LOAD_EQ_BUTTON
        desktop.xdotool("mousemove", "--window", window, *place, "sleep", 0.5, "click", 1)
        dialog = desktop.find_window("^Load ")
        owner = subprocess.check_output(
            ["xprop", "-id", str(dialog), "WM_TRANSIENT_FOR"], text=True
        )
        assert owner.split()[-1] == hex(desktop.find_window("^Scripted host$"))
