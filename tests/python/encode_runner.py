"""Running `auricle encode` on files made in a scratch folder."""

import os
import re
import subprocess
from pathlib import Path

import numpy as np
import soundfile
from acoustics import Real


def reference_data(name: str) -> Path:
    return Path(os.environ["AURICLE_DATA"]) / name


class Encoder:
    def __init__(self, folder: Path):
        self.folder = folder
        self.output = folder / "out.wav"
        self.said = ""

    def audio(self, signals: Real, rate_hz: int = 48000, name: str = "in.wav") -> Path:
        soundfile.write(self.folder / name, signals, rate_hz, subtype="FLOAT")
        return self.folder / name

    def table(self, header: str, rows: Real) -> Path:
        path = self.folder / "table.csv"
        np.savetxt(path, rows, "%.9g", ",", header=header, comments="")
        return path

    def encode(self, kind: str, source: Path, *options: object) -> Real:
        assert self._run(kind, source, options) == 0, self.said
        return np.asarray(soundfile.read(self.output, always_2d=True)[0])

    def refuse(self, kind: str, source: Path, *options: object) -> str:
        """The message of a run that must fail and write nothing."""
        assert self._run(kind, source, options) == 1, self.said
        assert not self.output.exists()
        return self.said

    def bands_hz(self) -> list[tuple[float, float]]:
        """The usable bands that the last run printed."""
        scale = {"Hz": 1, "kHz": 1000}
        found = re.findall(r"order \d: (\S+) (k?Hz) to (\S+) (k?Hz)", self.said)
        return [(float(a) * scale[u], float(b) * scale[v]) for a, u, b, v in found]

    def _run(self, kind: str, source: Path, options: tuple[object, ...]) -> int:
        self.output.unlink(missing_ok=True)
        words = [os.environ["AURICLE_BIN"], "encode", kind, source, self.output, *options]
        result = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)
        self.said = result.stdout + result.stderr
        return result.returncode
