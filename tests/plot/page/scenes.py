"""What the browser tests show, and how they read it back."""

import io

import numpy as np
import pandas as pd
from matplotlib.colors import to_rgb
from matplotlib.image import imread

import nx_multislice as ms

NAMES = ["Ann", "Bob", "Cy", "Di", "Émile", "Flo", "Gus", "Hal", "Ida", "Jo", "Kim", "Lev"]


def map_of(M, omega):
    clique = M.node_index // 4
    partitions = [0 * clique, np.minimum(clique, 1), clique, M.node_index]
    return ms.champ(M, partitions, resolution=(0, 5), omega=omega, min_size=1)


def labels_in(csv):
    return pd.read_csv(io.StringIO(csv))["community"].tolist()


def on_screen(reader, view, points):
    """Return the colours that a screenshot has at points of a view."""
    reader.tab.mouse.move(0, 0)
    reader.settle()
    screen = imread(io.BytesIO(reader.tab.screenshot()))
    pixels = [reader.pixel_of(view, point) for point in points]
    return np.array([screen[int(y), int(x), :3] for x, y in pixels])


def cell_colors(reader, M):
    places = [reader.place("timeline", cell) for cell in range(M.number_of_node_slices())]
    # A little aside, since a community's number may stand in the middle.
    return on_screen(reader, "timeline", [(x + 0.3 / len(M.slices), y) for x, y in places])


def colors_of(P):
    return np.array(list(map(to_rgb, ms.plot.community_colors(P))))[P.membership]
