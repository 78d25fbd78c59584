"""The standalone application on a dummy JACK server."""

import json
import os
import subprocess
from contextlib import closing

import desktop
import jack
import numpy as np
import pytest
import soundfile
from desktop import running, wait_until

# Not 48 kHz, to show that the application takes the server's rate.
RATE_HZ = 44_100
PERIOD_FRAMES = 1024
CHANNELS = 25


@pytest.fixture
def server(monkeypatch):
    name = f"auricle-test-{os.getpid()}"
    monkeypatch.setenv("JACK_DEFAULT_SERVER", name)
    monkeypatch.setenv("JACK_NO_AUDIO_RESERVATION", "1")
    monkeypatch.setenv("JACK_NO_START_SERVER", "1")
    dummy = ["-d", "dummy", "-r", str(RATE_HZ), "-p", str(PERIOD_FRAMES)]
    with running(["jackd", "--no-realtime", "--sync", "-t", "5000", "-n", name, *dummy]):
        subprocess.run(["jack_wait", "--wait", "--timeout", "60"], check=True)
        yield


def expected_ears(block, folder):
    """What the command's filters make of a block that repeats for ever."""
    path = folder / "filters.wav"
    options = ["--order", "4", "--method", "magls", "--rate", str(RATE_HZ)]
    subprocess.run([os.environ["AURICLE_BIN"], "filters", path, *options], check=True)
    filters = soundfile.read(path)[0].T.reshape(CHANNELS, 2, -1)
    spectra = np.fft.rfft(filters, PERIOD_FRAMES) * np.fft.rfft(block)[:, None]
    return np.fft.irfft(spectra.sum(axis=0))


def test_every_input_is_decoded_and_settings_are_kept(screen, server, tmp_path):
    settings = tmp_path / "settings.json"
    settings.write_text('{"version": 1, "parameters": {"method": "magls"}}')
    block = 0.02 * np.random.default_rng(1).standard_normal((CHANNELS, PERIOD_FRAMES))
    expected, heard = expected_ears(block, tmp_path), np.zeros((2, PERIOD_FRAMES))

    command = [os.environ["AURICLE_STANDALONE"], "--settings", settings]
    with (
        desktop.window_manager(),
        running(command) as application,
        closing(jack.Client("test", no_start_server=True)) as client,
    ):
        sends = [client.outports.register(f"send_{acn}") for acn in range(CHANNELS)]
        returns = [client.inports.register(ear) for ear in ("left", "right")]

        @client.set_process_callback
        def process(_frames):
            for port, samples in zip(sends, block, strict=True):
                port.get_array()[:] = samples
            heard[:] = [port.get_array() for port in returns]

        client.activate()
        window = desktop.find_window("^Auricle$")
        for acn, port in enumerate(sends):
            client.connect(port, f"auricle:in_{acn + 1}")
        for port in returns:
            client.connect(f"auricle:out_{port.shortname}", port)
        limit = 1e-4 * np.linalg.norm(expected)
        wait_until(lambda: np.linalg.norm(heard - expected) < limit, "it nulls to -80 dB")

        desktop.click_bypass(window)
        wait_until(lambda: np.allclose(heard, block[:2]), "it is bypassed")
        wait_until(lambda: json.loads(settings.read_text())["parameters"].get("bypass"), "it saves")
        desktop.xdotool("key", "alt+F4")
        assert application.wait(timeout=60) == 0


def test_without_jack_it_says_what_to_do(monkeypatch, tmp_path):
    monkeypatch.setenv("JACK_DEFAULT_SERVER", f"auricle-absent-{os.getpid()}")
    command = [os.environ["AURICLE_STANDALONE"], "--settings", tmp_path / "settings.json"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=60, check=False)
    assert result.returncode == 1
    assert "JACK is not running" in result.stderr and "--input" in result.stderr
