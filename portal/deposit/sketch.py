"""A channel as a thumbnail: enough to see that it is the right file, read the right way."""

import numpy as np

from formats.samples import PIECE, Samples

WIDTH, HEIGHT = 160, 32


def sketch(samples: Samples) -> str:
    """An SVG path through the lowest and highest sample of each column; gaps stay open."""
    count = len(samples)
    columns = min(count, WIDTH)
    spans = np.full((columns, 2), np.nan)
    for column in range(columns):
        start, stop = column * count // columns, (column + 1) * count // columns
        for first in range(start, stop, PIECE):
            piece = samples[first : min(first + PIECE, stop)].astype(np.float64)
            seen = np.concatenate([spans[column], piece[np.isfinite(piece)]])
            spans[column] = np.fmin.reduce(seen), np.fmax.reduce(seen)
    if np.isnan(spans).all():
        return ""
    halves = spans / 2  # So that the range of the largest doubles is finite.
    low, high = np.nanmin(halves), np.nanmax(halves)
    shares = (high - halves) / (high - low) if high > low else halves * 0 + 0.5
    steps, pen = [], "M"
    for column, (bottom, top) in enumerate(1 + shares * (HEIGHT - 2)):
        if not np.isnan(bottom):
            steps.append(f"{pen}{column * WIDTH / max(columns - 1, 1):.0f} {bottom:.1f}V{top:.1f}")
        pen = "M" if np.isnan(bottom) else "L"
    return "".join(steps)
