"""The Windows bundles against Linux's, in both formats."""

import json
import os
import shutil
import socket
import struct

import numpy as np
import pytest
from desktop import wait_until
from reference import ANGLES_DEG, NULL_DB, TURNED, error_db, noise, rendered
from scripted_host import FORMATS, on_linux, started
from wine import on_windows, windows_path

pytest_plugins = ["wine_fixtures"]

pytestmark = pytest.mark.parametrize("plugin_format", FORMATS)


def test_an_installed_bundle_nulls_with_linuxs_command(plugin_format, folder):
    bundle = f"{os.environ['AURICLE_WINDOWS_BUNDLES']}/Auricle.{plugin_format}"
    copy = shutil.copytree if plugin_format == "vst3" else shutil.copy
    copy(bundle, folder / f"Auricle.{plugin_format}")
    with started(on_windows(plugin_format, folder)) as host:
        for axis, degrees in ANGLES_DEG.items():
            host("set", axis.title(), degrees)
        host("activate", 16, "offline")
        null_db = error_db(host.play(noise(16)), rendered(noise(16), *TURNED))
    print(f"{null_db:.0f} dB")
    assert null_db < NULL_DB


@pytest.mark.parametrize("is_saved_on_windows", [True, False])
def test_a_project_moves_to_the_other_system_without_its_files(
    plugin_format, folder, is_saved_on_windows
):
    systems = [on_windows(plugin_format), on_linux(plugin_format)]
    first, second = systems if is_saved_on_windows else systems[::-1]
    spelt = windows_path if is_saved_on_windows else str
    head, eq, state = folder / "tête.sofa", folder / "eq ü.txt", folder / "state.json"
    parameters = {"method": "magls", "headphone_eq": True, **ANGLES_DEG}
    files = {"sofa_path": spelt(head), "eq_path": spelt(eq)}
    state.write_text(json.dumps({"version": 1, "parameters": parameters, **files}))
    expected = rendered(noise(9), *TURNED, "--method=magls", f"--sofa={head}", f"--eq={eq}")

    for command in [first, second]:
        with started(command) as host:
            host("load", state)
            host("activate", 9, "offline")
            null_db = error_db(host.play(noise(9)), expected)
            host("save", state)
        print(f"{null_db:.0f} dB")
        assert null_db < NULL_DB
        assert files.items() <= json.loads(state.read_bytes()).items()
        head.unlink(missing_ok=True)
        eq.unlink(missing_ok=True)


def test_a_tracker_on_loopback_turns_the_head(plugin_format):
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        address = probe.getsockname()
    ahead = noise(1) * np.float32([[1], [0], [0], [np.sqrt(3)]])
    settings = {"Method": "MagLS", "Tracker Port": address[1], "Tracker": "SPARTA"}

    with (
        started(on_windows(plugin_format)) as host,
        socket.socket(type=socket.SOCK_DGRAM) as tracker,
    ):
        for name, value in settings.items():
            host("set", name, value)
        host("activate", 4, "live")

        def left_over_right_db(yaw_deg):
            tracker.sendto(b"/ypr\0\0\0\0,fff\0\0\0\0" + struct.pack(">3f", yaw_deg, 0, 0), address)
            left, right = host.play(ahead).std(axis=1) + 1e-9
            return 20 * np.log10(left / right)

        wait_until(lambda: left_over_right_db(70) < -4, "turning left puts it on the right")
        wait_until(lambda: left_over_right_db(-70) > 4, "turning right puts it on the left")
