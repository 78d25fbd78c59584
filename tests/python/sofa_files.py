"""A made-up head, and SOFA files of it in any shape, for the command to read."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np
import soundfile
from numpy.typing import NDArray

Real = NDArray[np.float64]
# A variable's values and attributes, by name.
Variables = dict[str, tuple[Any, dict[str, Any]]]

RATE_HZ = 48000
SPHERICAL = {"Type": "spherical", "Units": "degree, degree, metre"}
CARTESIAN = {"Type": "cartesian", "Units": "metre"}

ANGLES = np.array(
    [
        (azimuth + 3 + elevation / 10, elevation)
        for elevation in range(-70, 71, 20)
        for azimuth in range(0, 360, 24)
    ],
    float,
)
COUNT = len(ANGLES)
POSITIONS = np.column_stack([ANGLES, np.full(COUNT, 1.5)])


def cartesian(positions: Real) -> Real:
    azimuth, elevation = np.radians(positions[:, :2].T)
    flat = np.cos(elevation)
    unit = np.stack([flat * np.cos(azimuth), flat * np.sin(azimuth), np.sin(elevation)], 1)
    return np.asarray(unit * positions[:, 2:])


# The ears are not each other's mirror image, so no wrong turn or swap can go unseen.
FACING = cartesian(POSITIONS) / 1.5 @ np.array([[0.2, 0.95, 0.1], [-0.1, -0.9, 0.3]]).T
DELAYS = np.round(20 - 14 * FACING)


def sections() -> Real:
    """Two biquads for each direction and ear: a shadow, and a resonance that moves."""
    one = np.ones_like(FACING)
    shadow = [0.5 + 0.3 * FACING, 0.1 - 0.2 * FACING, 0 * one, one, -0.3 * one, 0 * one]
    ring = [2 * one, 0.4 * one, 0.2 * one, 2 * one, -1.2 - 0.4 * FACING, 0.8 * one]
    return np.stack(shadow + ring, -1)


def spectra(hertz: Real, delays: Real = DELAYS) -> NDArray[np.complex128]:
    powers = np.exp(-2j * np.pi * np.outer(np.arange(3), hertz) / RATE_HZ)
    b1, a1, b2, a2 = (part @ powers for part in np.split(sections(), 4, -1))
    delay = np.exp(-2j * np.pi * delays[..., None] * hertz / RATE_HZ)
    return np.asarray(b1 / a1 * b2 / a2 * delay)


def responses(taps: int = 128, delays: Real = DELAYS) -> Real:
    return np.fft.irfft(spectra(np.fft.rfftfreq(taps, 1 / RATE_HZ).astype(float), delays), taps)


def head(data: Any = None, positions: Any = POSITIONS, **others: Any) -> Variables:
    """The made-up head with some variables replaced. In their names, _ stands for a dot."""
    variables = {
        "Data.IR": responses() if data is None else data,
        "Data.SamplingRate": ([float(RATE_HZ)], {"Units": "hertz"}),
        "Data.Delay": np.zeros((1, 2)),
        "SourcePosition": positions if isinstance(positions, tuple) else (positions, SPHERICAL),
        "ListenerPosition": (np.zeros((1, 3)), CARTESIAN),
        "ListenerView": ([[1.0, 0, 0]], CARTESIAN),
        "ListenerUp": [[0.0, 0, 1]],
        "ReceiverPosition": ([[[0], [0.09], [0]], [[0], [-0.09], [0]]], CARTESIAN),
        "EmitterPosition": (np.zeros((1, 3, 1)), CARTESIAN),
    } | {name.replace("_", "."): value for name, value in others.items()}
    return {
        name: value if isinstance(value, tuple) else (value, {})
        for name, value in variables.items()
        if value is not None
    }


def spectral_head(hertz: Real, values: Any = None) -> Variables:
    values = spectra(hertz) if values is None else values
    unused = {"Data_IR": None, "Data_SamplingRate": None, "Data_Delay": None}
    return head(Data_Real=values.real, Data_Imag=values.imag, N=hertz, **unused)


def write_h5py(
    path: Path,
    variables: Variables,
    text: dict[str, Any] | None = None,
    file_options: dict[str, Any] | None = None,
    **storage: Any,
) -> Path:
    """`storage` applies to the three-dimensional variables."""
    with h5py.File(path, "w", **(file_options or {})) as file:
        file.attrs.update({"Conventions": "SOFA"} | (text or {}))
        for name, (values, attributes) in variables.items():
            options = storage if name.startswith("Data.") and np.ndim(values) > 2 else {}
            file.create_dataset(name, data=values, **options).attrs.update(attributes)
    return path


def write_netcdf(
    path: Path, variables: Variables, unlimited: bool = False, kind: Any = "NETCDF4"
) -> Path:
    with netCDF4.Dataset(path, "w", format=kind) as file:
        file.setncatts({"Conventions": "SOFA", "ListenerShortName": "Zoë"})
        for name, (values, attributes) in variables.items():
            shape = np.shape(values)
            for length in shape:
                if f"D{length}" not in file.dimensions:
                    grows = unlimited and length == COUNT
                    file.createDimension(f"D{length}", None if grows else length)
            variable = file.createVariable(name, "f8", [f"D{n}" for n in shape], zlib=True)
            variable.setncatts(attributes)
            variable[:] = values
    return path


def run(*words: object) -> subprocess.CompletedProcess[str]:
    command = [os.environ["AURICLE_BIN"], *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)


def json_of(*words: object) -> Any:
    result = run(*words, "--json")
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def filters(sofa: Path, output: Path, *options: object) -> tuple[Real, str]:
    """The raw filters as [tap, channel], and the warnings."""
    options = options or ("--method", "ls", "--order", 2, "--rate", RATE_HZ)
    result = run("filters", output, "--sofa", sofa, "--raw", *options)
    assert result.returncode == 0, result.stderr
    warnings = [line for line in result.stderr.splitlines() if line.startswith(f"warning: {sofa}")]
    return soundfile.read(output)[0], "\n".join(warnings).replace(str(sofa), "")


def error_db(got: Any, wanted: Any) -> float:
    return float(10 * np.log10(np.sum(abs(got - wanted) ** 2) / np.sum(abs(wanted) ** 2) + 1e-30))
