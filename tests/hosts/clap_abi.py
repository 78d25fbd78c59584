"""The few CLAP 1.2 structures that `live_host` needs. Fields that it never uses are lumped."""

import ctypes as c
from collections.abc import Callable
from typing import Any

PARAM_VALUE, GESTURE_BEGIN, GESTURE_END = 5, 7, 8

PTR, TEXT, U32, F64, BOOL = c.c_void_p, c.c_char_p, c.c_uint32, c.c_double, c.c_bool


def structure(**fields: Any) -> Any:
    return type("Structure", (c.Structure,), {"_fields_": list(fields.items())})


def method(result: Any, *arguments: Any) -> Any:
    """A function whose first argument is the object that it belongs to."""
    return c.CFUNCTYPE(result, PTR, *arguments)


def implement(table: Any, **functions: Callable[..., Any]) -> Any:
    """A table of callbacks. Those not given do nothing."""
    instance = table()
    for name, kind in table._fields_:
        if hasattr(kind, "_restype_"):
            setattr(instance, name, kind(functions.get(name, lambda *_: 0)))
    return instance


Entry = structure(
    clap_version=U32 * 3,
    init=c.CFUNCTYPE(BOOL, TEXT),
    deinit=c.CFUNCTYPE(None),
    get_factory=c.CFUNCTYPE(PTR, TEXT),
)
Factory = structure(listing=PTR * 2, create=method(PTR, PTR, TEXT))
Plugin = structure(
    descriptor_and_data=PTR * 2,
    init=method(BOOL),
    destroy=method(None),
    activate=method(BOOL, F64, U32, U32),
    deactivate=method(None),
    start_processing=method(BOOL),
    stop_processing=method(None),
    reset=PTR,
    process=method(c.c_int32, PTR),
    get_extension=method(PTR, TEXT),
    on_main_thread=method(None),
)
Params = structure(
    count=method(U32),
    get_info=method(BOOL, U32, PTR),
    get_value=method(BOOL, U32, PTR),
    value_to_text=method(BOOL, U32, F64, PTR, U32),
    text_to_value=method(BOOL, U32, TEXT, PTR),
)
ParamInfo = structure(
    id=U32, flags=U32, cookie=PTR, name=c.c_char * 256, module=c.c_char * 1024, range=F64 * 3
)
State = structure(save=PTR, load=method(BOOL, PTR))
Stream = structure(context=PTR, read=method(c.c_int64, PTR, c.c_uint64))
Gui = structure(
    api_queries=PTR * 2,
    create=method(BOOL, TEXT, BOOL),
    destroy=method(None),
    set_scale=PTR,
    get_size=method(BOOL, PTR, PTR),
    size_queries=PTR * 3,
    set_size=method(BOOL, U32, U32),
    set_parent=method(BOOL, PTR),
    floating=PTR * 2,
    show=method(BOOL),
)
Window = structure(api=TEXT, x11=c.c_ulong)

Host = structure(
    clap_version=U32 * 3,
    data=PTR,
    names=TEXT * 4,
    get_extension=method(PTR, TEXT),
    request_restart=method(None),
    request_process=method(None),
    request_callback=method(None),
)
HostGui = structure(
    resize_hints_changed=method(None),
    request_resize=method(BOOL, U32, U32),
    request_show=method(BOOL),
    request_hide=method(BOOL),
    closed=method(None, BOOL),
)
HostParams = structure(
    rescan=method(None, U32), clear=method(None, U32, U32), request_flush=method(None)
)
HostState = structure(mark_dirty=method(None))

# A gesture's event is the same as far as `id`.
ParamEvent = structure(
    size=U32,
    time=U32,
    space=c.c_uint16,
    type=c.c_uint16,
    flags=U32,
    id=U32,
    cookie=PTR,
    note=c.c_int32,
    port_channel_key=c.c_int16 * 3,
    value=F64,
)
InputEvents = structure(context=PTR, size=method(U32), get=method(PTR, U32))
OutputEvents = structure(context=PTR, try_push=method(BOOL, PTR))
AudioBuffer = structure(data32=PTR, data64=PTR, channels=U32, latency=U32, constant=c.c_uint64)
Process = structure(
    steady_time=c.c_int64,
    frames=U32,
    transport=PTR,
    inputs=PTR,
    outputs=PTR,
    input_count=U32,
    output_count=U32,
    events=PTR * 2,
)
