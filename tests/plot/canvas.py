"""Reading figures back as a viewer sees them."""

import numpy as np
from matplotlib.colors import to_hex

WHITE = "#ffffff"


def colors_at(ax, points):
    """Return the colour of the rendered pixel at each point, in data coordinates."""
    for text in ax.texts:
        text.set_visible(False)
    ax.figure.canvas.draw()
    pixels = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    return [to_hex(pixels[y, x] / 255) for x, y in ax.transData.transform(points).astype(int)]


def texts(labels):
    return [label.get_text() for label in labels]
