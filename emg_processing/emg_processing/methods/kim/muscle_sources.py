"""Kim et al.'s muscle source activation model: V_M = D V_S, their equations 3 and 4.

A source is a row: x, y and z in mm, z along the arm, then the three log conductivities.
"""

import numpy as np

# The paper gives neither the band's size nor the sources' place along the arm. These are ours.
_BAND_RADIUS = 40.0
_PADS = np.array([12.0, -12.0, 0.0])  # Two active electrodes and the reference between them.
_ALONG = 6.0  # Level with the reference, a source would cancel in equation 3.
_SOURCE_RADIUS, _SOURCES = 25.0, 4
_PULL = 0.03  # Towards the reference: one pattern has fewer values than the model has parameters.


def reference_sources() -> np.ndarray:
    """Four, evenly spaced 25 mm from the axis, with conductivities of 0."""
    return _sources(np.zeros((_SOURCES, 5)))


def pickup(sources: np.ndarray, channels: int, degrees: float = 0.0) -> np.ndarray:
    """D, as (channels, sources), once the muscles have moved by `degrees` under the band."""
    angles = 2 * np.pi * np.arange(channels)[:, None] / channels - np.radians(degrees)
    across = _BAND_RADIUS * np.cos(angles), _BAND_RADIUS * np.sin(angles)
    pads = np.stack(np.broadcast_arrays(*across, _PADS), axis=-1)
    offsets = pads[:, :, None] - sources[:, :3]
    nearness = 1 / np.sqrt((np.square(offsets) / np.exp(sources[:, 3:])).sum(axis=-1))
    first, second, reference = nearness.swapaxes(0, 1)
    return np.abs(np.abs(first - reference) - np.abs(second - reference))


def fit_sources(pattern: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The subject-specific sources and activations that give one gesture's RMS, up to scale."""
    from scipy.optimize import least_squares

    target = pattern / np.linalg.norm(pattern)
    start = pickup(reference_sources(), len(pattern))
    usual = np.maximum(np.linalg.pinv(start) @ target, 0.05 / start.max())

    def model(changes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        changes = changes.reshape(_SOURCES, 6)
        return _sources(changes[:, :5]), usual * np.exp(changes[:, 5])

    def errors(changes: np.ndarray) -> np.ndarray:
        sources, activations = model(changes)
        return np.concatenate(
            [pickup(sources, len(target)) @ activations - target, _PULL * changes]
        )

    return model(least_squares(errors, np.zeros(6 * _SOURCES), max_nfev=20).x)


def rotation_errors(before: np.ndarray, now: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """For each angle, the share of the pattern `now` that the turned sources leave unexplained."""
    sources, activations = fit_sources(before)
    expected = np.array([pickup(sources, len(now), angle) @ activations for angle in angles])
    return 1 - np.square(expected @ now) / (np.square(expected).sum(axis=1) * (now @ now))


def _sources(changes: np.ndarray) -> np.ndarray:
    """From each source's change of angle, depth and conductivities. It stays inside the arm."""
    angles = 2 * np.pi * np.arange(_SOURCES) / _SOURCES + changes[:, 0]
    radii = _SOURCE_RADIUS + 10 * np.tanh(changes[:, 1])
    places = radii * np.cos(angles), radii * np.sin(angles), np.full(_SOURCES, _ALONG)
    return np.column_stack([*places, changes[:, 2:]])
