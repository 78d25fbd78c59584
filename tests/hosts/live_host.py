"""A small CLAP host that runs audio in real time and shows the editor in an X11 window.

pedalboard and DawDreamer only render offline, which ignores the tracker and leaves no time for a
window.
"""

import ctypes as c
import queue
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from clap_abi import (
    GESTURE_BEGIN,
    GESTURE_END,
    PARAM_VALUE,
    AudioBuffer,
    Entry,
    Factory,
    Gui,
    Host,
    HostGui,
    HostParams,
    HostState,
    InputEvents,
    OutputEvents,
    ParamEvent,
    ParamInfo,
    Params,
    Plugin,
    Process,
    State,
    Stream,
    Window,
    implement,
)
from numpy.typing import NDArray

CHANNELS = 25
RATE_HZ = 48_000
BLOCK_FRAMES = 1024
EDIT_NAMES = {GESTURE_BEGIN: "begin", PARAM_VALUE: "set", GESTURE_END: "end"}

Block = NDArray[np.float32]


class LivePlugin:
    """One instance, whose audio thread plays what `source` gives until it is closed."""

    def __init__(self, path: str, source: Callable[[], Block]) -> None:
        self.source = source
        self.blocks = 0
        self.ears: Block = np.zeros((2, BLOCK_FRAMES), np.float32)
        self.edits: list[tuple[str, str]] = []
        self.is_dirty = False
        self.asked_size: tuple[int, int] | None = None
        self._wants_main_thread = False
        self._events: queue.SimpleQueue[ParamEvent] = queue.SimpleQueue()
        self._host = self._make_host()

        self._entry = Entry.in_dll(c.CDLL(path), "clap_entry")
        assert self._entry.init(path.encode())
        factory = Factory.from_address(self._entry.get_factory(b"clap.plugin-factory"))
        self._id = factory.create(
            c.addressof(factory), c.addressof(self._host), b"org.auricle.auricle"
        )
        self._plugin = Plugin.from_address(self._id)
        assert self._plugin.init(self._id)
        self._gui = Gui.from_address(self._plugin.get_extension(self._id, b"clap.gui"))
        self._params = Params.from_address(self._plugin.get_extension(self._id, b"clap.params"))
        self._param_ids = {}
        for index in range(self._params.count(self._id)):
            info = ParamInfo()
            self._params.get_info(self._id, index, c.byref(info))
            self._param_ids[info.name.decode()] = info.id

        assert self._plugin.activate(self._id, RATE_HZ, 1, BLOCK_FRAMES)
        self._stop = threading.Event()
        self._audio_thread = threading.Thread(target=self._run_audio, daemon=True)
        self._audio_thread.start()

    def close(self) -> None:
        self._stop.set()
        self._audio_thread.join()
        self._plugin.deactivate(self._id)
        self._plugin.destroy(self._id)
        self._entry.deinit()

    def set(self, name: str, text: str) -> None:
        """Sends a value with the next block."""
        event = ParamEvent(size=c.sizeof(ParamEvent), type=PARAM_VALUE, id=self._param_ids[name])
        value = c.c_double()
        assert self._params.text_to_value(self._id, event.id, text.encode(), c.byref(value))
        event.value, event.note = value.value, -1
        event.port_channel_key[:] = [-1] * 3
        self._events.put(event)

    def get(self, name: str) -> str:
        param, value, text = self._param_ids[name], c.c_double(), c.create_string_buffer(64)
        assert self._params.get_value(self._id, param, c.byref(value))
        assert self._params.value_to_text(self._id, param, value, text, len(text))
        return text.value.decode()

    def load_state(self, saved: bytes) -> None:
        unread = bytearray(saved)

        def read(_: int, buffer: int, size: int) -> int:
            piece = bytes(unread[:size])
            del unread[:size]
            c.memmove(buffer, piece, len(piece))
            return len(piece)

        state = State.from_address(self._plugin.get_extension(self._id, b"clap.state"))
        stream = implement(Stream, read=read)
        state.load(self._id, c.byref(stream))

    def open_editor(self, parent: int, pause_s: float = 0) -> tuple[int, int]:
        """Shows the editor in an X11 window, and gives its size."""
        assert self._gui.create(self._id, b"x11", False)
        width, height = c.c_uint32(), c.c_uint32()
        assert self._gui.get_size(self._id, c.byref(width), c.byref(height))
        time.sleep(pause_s)
        assert self._gui.set_parent(self._id, c.byref(Window(b"x11", parent)))
        time.sleep(pause_s)
        assert self._gui.show(self._id)
        return width.value, height.value

    def resize_editor(self, width: int, height: int) -> None:
        assert self._gui.set_size(self._id, width, height)

    def close_editor(self) -> None:
        self._gui.destroy(self._id)

    def idle(self) -> None:
        """The main thread's work."""
        if self._wants_main_thread:
            self._wants_main_thread = False
            self._plugin.on_main_thread(self._id)

    def _make_host(self) -> Any:
        def request_resize(_: int, width: int, height: int) -> bool:
            self.asked_size = (width, height)
            return True

        self._extensions = {
            b"clap.gui": implement(HostGui, request_resize=request_resize),
            b"clap.params": implement(HostParams),
            b"clap.state": implement(
                HostState, mark_dirty=lambda _: setattr(self, "is_dirty", True)
            ),
        }
        addresses = {name: c.addressof(table) for name, table in self._extensions.items()}
        host = implement(
            Host,
            get_extension=lambda _, name: addresses.get(name),
            request_callback=lambda _: setattr(self, "_wants_main_thread", True),
        )
        host.clap_version[:] = [1, 2, 0]
        host.names[:] = [b"Auricle tests"] * 4
        return host

    def _note_edit(self, _: int, address: int) -> bool:
        event = ParamEvent.from_address(address)
        if event.type in EDIT_NAMES:
            names = {param: name for name, param in self._param_ids.items()}
            self.edits.append((EDIT_NAMES[event.type], names[event.id]))
        return True

    def _run_audio(self) -> None:
        audio = np.zeros((2, CHANNELS, BLOCK_FRAMES), np.float32)
        tables = [(c.c_void_p * CHANNELS)(*(row.ctypes.data for row in side)) for side in audio]
        buffers = [AudioBuffer(c.addressof(table), None, CHANNELS) for table in tables]
        events: list[ParamEvent] = []
        events_in = implement(
            InputEvents, size=lambda _: len(events), get=lambda _, i: c.addressof(events[i])
        )
        events_out = implement(OutputEvents, try_push=self._note_edit)
        process = Process(-1, BLOCK_FRAMES, None, *map(c.addressof, buffers), 1, 1)
        process.events[:] = [c.addressof(events_in), c.addressof(events_out)]

        assert self._plugin.start_processing(self._id)
        due_s = time.monotonic()
        while not self._stop.wait(due_s - time.monotonic()):
            due_s = max(due_s + BLOCK_FRAMES / RATE_HZ, time.monotonic())
            events[:] = [self._events.get() for _ in range(self._events.qsize())]
            audio[0] = self.source()
            self._plugin.process(self._id, c.byref(process))
            self.ears = audio[1, :2].copy()
            self.blocks += 1
        self._plugin.stop_processing(self._id)
