"""Each variable's own unit, for a user who has not given `delta0`."""

import numpy as np

from seqdfo._box import Box

_SHARE_OF_RANGE = 0.25  # two such steps from the middle reach either bound
_SHARE_OF_SIZE = 0.5  # one such step does not change a variable's sign


def natural_scale(x0: np.ndarray, box: Box | None) -> np.ndarray:
    """From a variable's range, or else from its size, or else 1."""
    lower, upper = (box.lower, box.upper) if box else (-np.inf, np.inf)
    room = np.minimum(x0 - lower, upper - x0)
    scale = np.ones(len(x0))
    for guess in _SHARE_OF_SIZE * room, _SHARE_OF_SIZE * abs(x0), _SHARE_OF_RANGE * (upper - lower):
        scale = np.where((guess > 0) & (guess < np.inf), guess, scale)
    return scale
