"""Test signals, and what the command makes of them."""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray

RATE_HZ = 48000
NULL_DB = -90.0
FIXTURES = Path(__file__).parents[2] / "plugin" / "tests" / "fixtures"

# Lopsided, so that no swap of channels can cancel. They are whole steps of pedalboard's sliders.
ANGLES_DEG = {"yaw": 36.0, "pitch": -18.0, "roll": 9.0}
TURNED = [f"--{axis}={degrees}" for axis, degrees in ANGLES_DEG.items()]

Audio = NDArray[np.float32]


def noise(channels: int, frames: int = 4800) -> Audio:
    """Channels by frames, different in every channel."""
    return np.random.default_rng(1).uniform(-0.05, 0.05, (channels, frames)).astype(np.float32)


def recording() -> Audio:
    """A source in front, as third-order SN3D, from the reference data."""
    path = Path(os.environ["AURICLE_DATA"], "recordings", "third-order-sn3d-front.wav")
    samples: Audio = soundfile.read(path, dtype="float32")[0].T
    return samples


def rendered(signal: Audio, *options: str, norm: str = "n3d", rate_hz: int = RATE_HZ) -> Audio:
    """Both ears from `auricle render`, without the tail."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.wav"), Path(folder, "out.wav")
        soundfile.write(source, signal.T, rate_hz, subtype="FLOAT")
        command = [os.environ["AURICLE_BIN"], "render", str(source), str(result)]
        subprocess.run([*command, f"--norm={norm}", *options], check=True)
        ears: Audio = soundfile.read(result, dtype="float32")[0].T
    return ears[:, : signal.shape[1]]


def error_db(found: Audio, expected: Audio) -> float:
    """The energy of the difference over that of `expected`, in the worse ear."""
    error = np.sum(np.square(found - expected, dtype=np.float64), axis=-1)
    energy = np.sum(np.square(expected, dtype=np.float64), axis=-1)
    return float(10 * np.log10(np.max(error / energy) + 1e-30))
