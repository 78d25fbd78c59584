"""Drives `test-host`'s scripted host, on Linux or under Wine."""

import os
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from reference import Audio

FORMATS = ["clap", "vst3"]


class ScriptedHost:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process

    def __call__(self, *words: object) -> str:
        """Gives the reply to one command."""
        assert self._process.stdin and self._process.stdout
        print(*words, sep="\t", file=self._process.stdin, flush=True)
        reply = self._process.stdout.readline()
        assert reply, f"the host ended at {words}"
        return reply.strip()

    def play(self, signal: Audio) -> Audio:
        """Both ears, from a plugin that is active with as many channels."""
        with tempfile.TemporaryDirectory() as folder:
            source, ears = Path(folder, "in.f32"), Path(folder, "out.f32")
            signal.tofile(source)
            self("process", source, ears)
            return np.fromfile(ears, np.float32).reshape(2, -1)

    def editor_size(self) -> tuple[int, ...]:
        return tuple(map(int, self("size").split()))


@contextmanager
def started(command: Sequence[str]) -> Iterator[ScriptedHost]:
    """The host must also end well."""
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, encoding="utf-8") as process:
        try:
            yield ScriptedHost(process)
            process.communicate(timeout=60)
            assert process.returncode == 0
        finally:
            process.kill()


def on_linux(plugin_format: str) -> list[str]:
    plugin = os.environ[f"AURICLE_{plugin_format.upper()}"]
    return [os.environ["AURICLE_SCRIPTED_HOST"], plugin_format, plugin]
