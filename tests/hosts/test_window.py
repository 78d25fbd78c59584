"""The editor's scale and keys on X11, in both formats."""

from contextlib import contextmanager

import desktop
import pytest
import window_checks
from scripted_host import FORMATS, on_linux, started

pytestmark = pytest.mark.usefixtures("screen")


@contextmanager
def editor(plugin_format, scale=1, host_scales=()):
    size = window_checks.scaled(desktop.EDITOR_SIZE, scale)
    with desktop.HostWindow(*size) as window, started(on_linux(plugin_format)) as host:
        host("open", window.id, *host_scales)
        desktop.wait_until(lambda: desktop.shows_editor(window.id), "the editor is drawn")
        yield host, window


@pytest.fixture(scope="module")
def plain(screen):
    with editor("clap") as (_, window):
        return window_checks.picture(window.id, 1)


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_the_hosts_scale_is_taken(plugin_format, plain):
    with editor(plugin_format, 1.5, [1.5]) as (host, window):
        window_checks.assert_is_scaled(host, window.id, 1.5, plain)


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_the_screens_scale_is_taken_and_the_host_is_told(plugin_format, plain):
    with desktop.screen_dpi(192), editor(plugin_format, 2) as (host, window):
        window_checks.assert_is_scaled(host, window.id, 2, plain)


@pytest.mark.parametrize("plugin_format", FORMATS)
def test_unused_keys_reach_the_host(plugin_format):
    with editor(plugin_format) as (host, window):
        window_checks.assert_unused_keys_reach_the_host(host, window.id, window.keys_received)
