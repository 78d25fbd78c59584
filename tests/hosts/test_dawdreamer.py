"""The VST3 in DawDreamer, a JUCE host that keeps the default bus: 64 channels in and two out."""

import dawdreamer
import numpy as np
import pytest
from reference import ANGLES_DEG, NULL_DB, RATE_HZ, TURNED, error_db, noise, rendered

BLOCK_FRAMES = 128


class Session:
    def __init__(self, vst3):
        self.engine = dawdreamer.RenderEngine(RATE_HZ, BLOCK_FRAMES)
        self.plugin = self.engine.make_plugin_processor("auricle", str(vst3))
        described = self.plugin.get_parameters_description()
        self.indices = {parameter["name"]: parameter["index"] for parameter in described}

    def set(self, name, normalised):
        self.plugin.set_parameter(self.indices[name], normalised)

    def render(self, signal):
        padded = np.pad(signal, [(0, 64 - len(signal)), (0, 0)])
        source = self.engine.make_playback_processor("source", padded)
        self.engine.load_graph([(source, []), (self.plugin, ["source"])])
        self.engine.render(signal.shape[1] / RATE_HZ)
        return self.engine.get_audio()


@pytest.fixture
def session(vst3):
    session = Session(vst3)
    session.set("Method", 1 / 3)
    assert session.plugin.get_parameter_text(session.indices["Method"]) == "MagLS"
    return session


@pytest.mark.parametrize("order", [1, 4, 7])
def test_each_order_nulls_against_the_command(session, order):
    session.set("Order", order / 7)
    for axis, degrees in ANGLES_DEG.items():
        session.set(axis.title(), 0.5 + degrees / 360)
    signal = noise(64)
    expected = rendered(signal[: (order + 1) ** 2], "--method=magls", *TURNED)
    assert error_db(session.render(signal), expected) < NULL_DB


def test_automation_of_the_order_renders_the_same_every_time(session):
    signal = noise(16, 19200)
    orders = np.repeat([3, 1], 9600).astype(np.float32)
    session.plugin.set_automation(session.indices["Order"], orders / 7)
    first, second = session.render(signal), session.render(signal)
    assert np.array_equal(first, second)
    before, after = (rendered(signal[:channels], "--method=magls") for channels in (16, 4))
    assert error_db(first[:, :9600], before[:, :9600]) < NULL_DB
    assert error_db(first[:, 14400:], after[:, 14400:]) < NULL_DB
