"""The real window under Xvfb, and head tracking over UDP, while audio runs."""

import os
import socket
import struct
import subprocess
import sys
from contextlib import ExitStack, closing
from pathlib import Path

import desktop
import numpy as np
from desktop import wait_until
from live_host import BLOCK_FRAMES, CHANNELS, LivePlugin


def playing_plugin():
    """An instance that is playing first-order noise from straight ahead."""
    block = np.zeros((CHANNELS, BLOCK_FRAMES), np.float32)
    block[0] = 0.05 * np.random.default_rng(1).standard_normal(BLOCK_FRAMES)
    block[3] = np.sqrt(3) * block[0]
    plugin = LivePlugin(os.environ["AURICLE_CLAP"], lambda: block)
    plugin.set("Order", "1")
    plugin.set("Method", "MagLS")
    wait_until(lambda: plugin.ears.any(), "sound starts")
    return closing(plugin)


def left_over_right_db(plugin):
    left, right = plugin.ears.std(axis=1)
    return 20 * np.log10(left / right)


def threads():
    return len(os.listdir("/proc/self/task"))


def test_a_click_reaches_a_clap_host_as_one_gesture(screen):
    with playing_plugin() as plugin, desktop.parent_window(*desktop.EDITOR_SIZE) as window:
        assert plugin.open_editor(window) == desktop.EDITOR_SIZE
        desktop.click_bypass(window)
        wait_until(lambda: ("end", "Bypass") in plugin.edits, "the gesture ends")
        plugin.close_editor()
        assert plugin.edits == [("begin", "Bypass"), ("set", "Bypass"), ("end", "Bypass")]
        assert plugin.get("Bypass") == "On"
        wait_until(lambda: not plugin.ears[1].any(), "the silent second channel is passed through")


def test_a_click_reaches_a_vst3_host(screen):
    script = """
import sys, dawdreamer
engine = dawdreamer.RenderEngine(48000, 512)
plugin = engine.make_plugin_processor("auricle", sys.argv[1])
plugin.open_editor()
values = {p["name"]: plugin.get_parameter(p["index"]) for p in plugin.get_parameters_description()}
print("Bypass", values["Bypass"])
"""
    command = [sys.executable, "-c", script, os.environ["AURICLE_VST3"]]
    # This host needs a window manager's atoms, which outlive it. It must have no frame from one:
    # as it closes it asks after that, and dies if the frame has gone first.
    with desktop.window_manager():
        pass
    with desktop.running(command, stdout=subprocess.PIPE) as host:
        desktop.click_bypass(desktop.find_window("^Auricle$"))
        desktop.ask_to_close(desktop.find_window("^DawDreamer"))
        assert b"Bypass 1.0" in host.communicate(timeout=60)[0]


def test_the_window_opens_and_closes_20_times_while_audio_runs(screen):
    with playing_plugin() as plugin:
        threads_when_closed = []
        for _ in range(20):
            blocks = plugin.blocks
            with desktop.parent_window(*desktop.EDITOR_SIZE) as window:
                plugin.open_editor(window)
                wait_until(lambda w=window: desktop.shows_editor(w), "the editor is drawn")
                plugin.idle()
                plugin.close_editor()
            wait_until(lambda b=blocks: plugin.blocks > b, "audio goes on")
            assert np.isfinite(plugin.ears).all() and plugin.ears.any()
            threads_when_closed.append(threads())
        wait_until(lambda: threads() <= threads_when_closed[0], "the windows' threads have gone")
        assert plugin.edits == []


def test_the_window_draws_in_a_host_that_is_slow_to_show_it(screen):
    with playing_plugin() as plugin, desktop.parent_window(*desktop.EDITOR_SIZE) as window:
        plugin.open_editor(window, pause_s=0.5)
        try:
            wait_until(lambda: desktop.shows_editor(window), "the editor is drawn", 30)
        finally:
            plugin.close_editor()


def test_the_corner_resizes_the_window_and_the_size_is_kept(screen):
    with playing_plugin() as plugin, desktop.parent_window(1500, 900) as window:
        width, height = plugin.open_editor(window)
        wait_until(lambda: desktop.shows_editor(window), "the editor is drawn")
        larger = (width + 100, height + 60)
        with desktop.pulling_corner(window, 100, 60):
            wait_until(lambda: plugin.idle() or plugin.asked_size == larger, "the host is asked")
        plugin.close_editor()
        assert plugin.open_editor(window) == larger
        plugin.close_editor()


def test_udp_packets_turn_the_sound_in_two_instances_at_once():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()

    def is_held():
        return f"0100007F:{address[1]:04X}" in Path("/proc/self/net/udp").read_text()

    with ExitStack() as stack:
        tracker = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        plugins = [stack.enter_context(playing_plugin()) for _ in range(2)]
        for plugin in plugins:
            plugin.set("Tracker Port", str(address[1]))
            plugin.set("Tracker", "SPARTA")
        wait_until(is_held, "the port is open")
        assert all(abs(left_over_right_db(plugin)) < 1 for plugin in plugins)

        def turns_both(yaw_deg, is_turned):
            tracker.sendto(b"/ypr\0\0\0\0,fff\0\0\0\0" + struct.pack(">3f", yaw_deg, 0, 0), address)
            return all(is_turned(left_over_right_db(plugin)) for plugin in plugins)

        wait_until(lambda: turns_both(70, lambda db: db < -4), "turning left puts it on the right")
        wait_until(lambda: turns_both(-70, lambda db: db > 4), "turning right puts it on the left")
        assert all(plugin.edits == [] for plugin in plugins)
    assert not is_held()
