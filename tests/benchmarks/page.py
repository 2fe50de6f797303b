"""The size and speed of the interactive page of the Senate's map of 1,000 runs.

``python -m tests.benchmarks.page [MAP.npz]`` uses a saved map, or else makes one.
"""

import statistics
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import nx_multislice as ms
from tests.browser import Reader, launched

from .harness import print_table, timed, verdict


def click_time(reader, view, point):
    """Return the seconds from pressing the button to the second frame after the answer."""
    pixel = reader.pixel_of(view, point)
    reader.tab.mouse.move(*pixel)
    reader.settle()
    return timed(lambda: (reader.tab.mouse.click(*pixel), reader.settle()))[0]


def measure(R, path):
    seconds, page = timed(ms.plot.interactive, R, group_by="state")
    page.save(path)
    yield "making the page", f"{seconds:.1f} s", "", ""
    size = path.stat().st_size / 1e6
    yield f"file of {len(R)} domains", f"{size:.1f} MB", "10 MB", verdict(size < 10)
    with launched() as browser:

        def visit():
            tab = browser.new_page(viewport={"width": 1440, "height": 850})
            return timed(lambda: (tab.goto(path.as_uri()), Reader(tab))[1])

        visits = [visit() for _ in range(3)]
        seconds, reader = max(seconds for seconds, _ in visits), visits[-1][1]
        yield "first drawing, slowest of 3", f"{seconds:.2f} s", "3 s", verdict(seconds < 3)
        most = sorted(R, key=lambda domain: -domain.n_communities)[:3]
        cells = range(0, R.graph.number_of_node_slices(), 600)
        targets = {
            "map": [domain.center.tolist() for domain in [*most, *R[::40]]],
            "timeline": (reader.place("timeline", cell) for cell in cells),
        }
        for view, points in targets.items():
            times = [click_time(reader, view, point) for point in points]
            text = f"{statistics.median(times):.2f} s, {max(times):.2f} s"
            name = f"click on the {view}: median and slowest of {len(times)}"
            yield name, text, "0.3 s", verdict(max(times) < 0.3)


if __name__ == "__main__":
    R = ms.load(sys.argv[1]) if sys.argv[1:] else ms.explore(ms.datasets.senate(), seed=0)
    with TemporaryDirectory() as folder:
        print_table(("What", "Measured", "Target", ""), measure(R, Path(folder, "senate.html")))
