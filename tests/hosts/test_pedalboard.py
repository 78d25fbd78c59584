"""The VST3 in pedalboard, a JUCE host that gives a plugin as many outputs as inputs."""

import json
import struct

import numpy as np
import pedalboard
import pytest
from reference import ANGLES_DEG, FIXTURES, NULL_DB, RATE_HZ, TURNED, error_db, noise, rendered


@pytest.fixture
def plugin(vst3):
    return pedalboard.load_plugin(str(vst3))


def load_state(plugin, state):
    """Wraps our JSON as a .vstpreset: a header, the state, then a list of where things are."""
    body = json.dumps(state).encode()
    header = plugin.preset_data[:40] + struct.pack("<q", 48 + len(body))
    plugin.preset_data = header + body + struct.pack("<4si4sqq", b"List", 1, b"Comp", 48, len(body))


@pytest.mark.parametrize("channels", [4, 9, 10, 16, 25, 26, 36, 49, 50, 64])
def test_every_width_nulls_against_the_command(plugin, channels):
    plugin.method = "MagLS"
    for axis, degrees in ANGLES_DEG.items():
        setattr(plugin, axis, degrees)
    signal = noise(channels)
    output = plugin.process(signal, RATE_HZ, buffer_size=441)
    fitting = int(np.sqrt(channels)) ** 2
    assert error_db(output[:2], rendered(signal[:fitting], "--method=magls", *TURNED)) < NULL_DB
    assert not output[2:].any()


def test_the_defaults_null_and_every_render_is_the_same(plugin):
    signal = noise(25)
    first, second = (plugin.process(signal, RATE_HZ) for _ in range(2))
    assert error_db(first[:2], rendered(signal)) < NULL_DB
    assert np.array_equal(first, second)


def test_a_change_just_before_a_render_holds_from_its_first_sample(plugin):
    signal = noise(16)
    plugin.process(signal, 44100)
    plugin.order, plugin.normalisation, plugin.method, plugin.raw_hrtf = "2", "SN3D", "LS", True
    expected = rendered(signal[:9], "--method=ls", "--raw", norm="sn3d", rate_hz=44100)
    assert error_db(plugin.process(signal, 44100)[:2], expected) < NULL_DB


def test_a_head_locked_pair_nulls(plugin):
    plugin.method, plugin.head_locked, plugin.yaw = "MagLS", True, 90
    signal = noise(18)
    expected = rendered(signal, "--method=magls", "--yaw=90")
    assert error_db(plugin.process(signal, RATE_HZ)[:2], expected) < NULL_DB


def test_bypass_passes_every_channel(plugin):
    plugin.method, plugin.bypass = "MagLS", True
    signal = noise(25)
    assert np.array_equal(plugin.process(signal, RATE_HZ), signal)


def test_a_head_and_an_eq_load_by_path_and_travel_with_the_state(plugin, vst3, tmp_path):
    sofa, eq = tmp_path / "head.sofa", tmp_path / "eq.txt"
    sofa.write_bytes((FIXTURES / "toy-head.sofa").read_bytes())
    eq.write_bytes((FIXTURES / "toy-eq.txt").read_bytes())
    signal = noise(9)
    expected = rendered(signal, f"--sofa={sofa}", f"--eq={eq}")
    load_state(plugin, {"version": 1, "sofa_path": str(sofa), "eq_path": str(eq)})
    output = plugin.process(signal, RATE_HZ)
    assert error_db(output[:2], expected) < NULL_DB

    state = plugin.raw_state
    sofa.unlink()
    eq.unlink()
    reopened = pedalboard.load_plugin(str(vst3))
    reopened.raw_state = state
    assert np.array_equal(reopened.process(signal, RATE_HZ), output)
