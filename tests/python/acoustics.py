"""Plane waves at microphones and grid points, from SciPy alone: the encoders' oracle."""

import itertools

import numpy as np
from numpy.typing import NDArray
from scipy import special

Real = NDArray[np.float64]
Spectra = NDArray[np.complex128]

SPEED_M_S = 343.0
IMPEDANCE = 1.2 * SPEED_M_S


def unit_vectors(azimuth_deg: Real, elevation_deg: Real) -> Real:
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    flat = np.cos(elevation)
    return np.c_[flat * np.cos(azimuth), flat * np.sin(azimuth), np.sin(elevation)]


def spiral(count: int) -> Real:
    """Unit vectors that cover the sphere evenly."""
    index = np.arange(count)
    elevation = np.arcsin(1 - (2 * index + 1) / count)
    return unit_vectors(20 + index * 180 * (3 - 5**0.5), np.degrees(elevation))


def cube(side: int) -> Real:
    """Points that fill a 14 cm cube."""
    return np.array(list(itertools.product(np.linspace(-0.07, 0.07, side), repeat=3)))


def box(side: int) -> tuple[Real, Real]:
    """Points and outward normals at the centres of the cells of a 14 cm box."""
    cells = (np.arange(side) + 0.5) * 0.14 / side - 0.07
    faces = list(itertools.product(range(3), (-1.0, 1.0), cells, cells))
    points = [np.roll([0.07 * sign, a, b], axis) for axis, sign, a, b in faces]
    normals = [np.roll([sign, 0, 0], axis) for axis, sign, _, _ in faces]
    return np.array(points), np.array(normals)


def degrees_of(order: int) -> NDArray[np.int64]:
    return np.repeat(np.arange(order + 1), 2 * np.arange(order + 1) + 1)


def harmonics(order: int, vectors: Real) -> Real:
    """ACN/N3D with W = 1: a row for each vector."""
    colatitude = np.arccos(np.clip(vectors[:, 2], -1, 1))
    azimuth = np.arctan2(vectors[:, 1], vectors[:, 0])
    columns = []
    for n in range(order + 1):
        for m in range(-n, n + 1):
            value = special.sph_harm_y(n, abs(m), colatitude, azimuth) * (-1) ** m
            part = value.imag if m < 0 else value.real
            columns.append(part * np.sqrt((8 if m else 4) * np.pi))
    return np.array(columns).T


class Pulses:
    """A unit plane wave from each direction in turn, each a pulse in the middle of its slot.

    Spectra are indexed by direction, frequency and channel.
    """

    def __init__(self, directions: Real, rate_hz: int = 48000, slot: int = 2400):
        self.directions, self.rate_hz, self.slot = directions, rate_hz, slot
        self.frequencies_hz = np.fft.rfftfreq(slot, 1 / rate_hz)
        self.wavenumbers = 2 * np.pi * np.maximum(self.frequencies_hz, 1e-3) / SPEED_M_S
        taper = np.exp(-((self.frequencies_hz / (0.42 * rate_hz)) ** 16))
        self.pulse = (taper * (-1.0) ** np.arange(len(taper)))[:, None]

    def in_free_air(self, points: Real) -> Spectra:
        lead_m = self.directions @ points.T
        return np.asarray(np.exp(1j * self.wavenumbers[:, None] * lead_m[:, None]))

    def velocity(self, points: Real, normals: Real) -> Spectra:
        along = (self.directions @ normals.T)[:, None]
        return -self.in_free_air(points) * along / IMPEDANCE

    def on_rigid_sphere(self, capsules: Real, radius_m: float) -> Spectra:
        """The incident wave plus the scattered one, as a series of Legendre polynomials."""
        kr = self.wavenumbers * radius_m
        pressure = np.zeros((len(self.directions), len(kr), len(capsules)), complex)
        for n in range(int(kr[-1]) + 14):
            at = kr > n / 4 - 2
            j, dj = (special.spherical_jn(n, kr[at], d) for d in (False, True))
            y, dy = (special.spherical_yn(n, kr[at], d) for d in (False, True))
            radial = (2 * n + 1) * 1j**n * (j - dj / (dj - 1j * dy) * (j - 1j * y))
            legendre = special.eval_legendre(n, self.directions @ capsules.T)
            pressure[:, at] += radial[:, None] * legendre[:, None]
        return pressure

    def signals(self, spectra: Spectra) -> Real:
        slots = np.fft.irfft(spectra * self.pulse, self.slot, axis=1)
        return slots.reshape(-1, spectra.shape[2])

    def responses(self, signals: Real) -> Spectra:
        slots = signals.reshape(len(self.directions), self.slot, -1)
        return np.fft.rfft(slots, axis=1) / self.pulse

    def band(self, from_hz: float, to_hz: float) -> NDArray[np.bool_]:
        return (self.frequencies_hz > from_hz - 1) & (self.frequencies_hz < to_hz + 1)

    def errors(self, encoded: Real) -> Spectra:
        truth = harmonics(round(encoded.shape[1] ** 0.5) - 1, self.directions)
        return self.responses(encoded) - truth[:, None]

    def error_db(self, encoded: Real, from_hz: float, to_hz: float) -> float:
        """Over all channels and directions, at the worst frequency of the band."""
        errors = self.errors(encoded)[:, self.band(from_hz, to_hz)]
        return float(10 * np.log10(np.mean(abs(errors) ** 2, axis=(0, 2)).max()))

    def levels_db(self, encoded: Real, from_hz: float, to_hz: float) -> Real:
        """The level of each order in a band, over all directions."""
        responses = self.responses(encoded)[:, self.band(from_hz, to_hz)]
        power = np.mean(abs(responses) ** 2, axis=(0, 1))
        degrees = degrees_of(round(len(power) ** 0.5) - 1)
        return np.asarray(10 * np.log10(np.bincount(degrees, power) / np.bincount(degrees)))
