"""What every operation promises, checked on a grid."""

import numpy as np

from ftdsl.fuzzy.intervals import Interval


def check_operation(operation, box, points=9):
    """Values lie in the image, and each difference quotient within the slopes."""
    grid = np.meshgrid(
        *(np.linspace(low, high, points if low < high else 1) for low, high in box), indexing="ij"
    )
    ends = [Interval(np.float64(low), np.float64(high)) for low, high in box]
    with np.errstate(all="ignore"):
        values = operation.image(*(Interval(axis, axis) for axis in grid)).low
        image, slopes = operation.image(*ends), operation.slopes(*ends)
    noise = 1e-9 * np.abs(values).max()
    assert image.low - noise <= values.min() <= values.max() <= image.high + noise
    for axis, (low, high) in enumerate(box):
        if low < high:
            step, rises = (high - low) / (points - 1), np.diff(values, axis=axis)
            assert slopes[axis].low * step - noise <= rises.min(), axis
            assert rises.max() <= slopes[axis].high * step + noise, axis
