"""Driving a saved page in a browser, as a reader would: by mouse, keyboard and touch."""

import shutil
import time
from contextlib import contextmanager

# Chromium would otherwise call its maker's servers in the background.
_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]
_PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome"),
    "firefox": ("firefox-esr", "firefox"),
}
_MIDDLES = """elements => {
    if (elements.length === 0) throw new Error("there is nothing to click");
    const boxes = elements.map(each => each.getBoundingClientRect());
    return boxes.map(({ x, y, width, height }) => [x + width / 2, y + height / 2]);
}"""
_DOUBLE_CLICK = 0.35  # seconds; Bokeh ignores a second click on an icon that comes sooner
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def path_of(name):
    """Return the program of "chromium" or "firefox", or None if it is not on the PATH."""
    return next(filter(None, map(shutil.which, _PROGRAMS[name])), None)


@contextmanager
def launched(name="chromium"):
    from playwright.sync_api import sync_playwright

    # Over this channel Playwright speaks WebDriver BiDi, and needs no Firefox of its own build.
    options = {"args": _FLAGS} if name == "chromium" else {"channel": "moz-firefox"}
    with sync_playwright() as playwright:
        browser = getattr(playwright, name).launch(executable_path=path_of(name), **options)
        yield browser
        browser.close()


class Reader:
    """Someone at a page, which is `frame` of the browser's `tab`."""

    def __init__(self, tab, frame=None):
        self.tab, self.frame = tab, frame or tab.main_frame
        self.corner = frame.frame_element().bounding_box() if frame else {"x": 0, "y": 0}
        self._used = {}
        self.frame.wait_for_selector("body[aria-busy=false]")
        self.settle()

    def settle(self):
        """Wait until the partition that was asked for is painted."""
        self.frame.evaluate(
            f"""async () => {{
                const {{ model, panels }} = multislice;
                const isBusy = () => model.wanted !== model.partition.number
                    || Object.values(panels).some(panel => panel.pending)
                    || (panels.network && panels.network.slice !== model.slice);
                do await {_PAINTED}; while (isBusy());
            }}"""
        )

    def text(self, selector):
        return self.frame.inner_text(selector)

    def layer(self, view, name):
        """Return the columns that Bokeh draws a layer from."""
        return self.frame.evaluate(
            "([view, name]) => multislice.panels[view].layer(name).data", [view, name]
        )

    def place(self, view, item):
        return self.frame.evaluate("([v, item]) => multislice.panels[v].place(item)", [view, item])

    def pixel_of(self, view, point):
        code = "([view, point]) => multislice.panels[view].toWindow(point)"
        return self.in_tab(*self.frame.evaluate(code, [view, list(point)]))

    def in_tab(self, x, y):
        return x + self.corner["x"], y + self.corner["y"]

    def hover(self, view, point):
        """Point at a place in a view's own coordinates, and return the lines of the tooltip."""
        self.tab.mouse.move(*self.pixel_of(view, point))
        return self.tooltip()

    def tooltip(self):
        return self.frame.locator("#tooltip:visible p").all_inner_texts()

    def click(self, view, point):
        self.tab.mouse.click(*self.pixel_of(view, point))
        self.settle()

    def drag(self, start, end):
        self.tab.mouse.move(*start)
        self.tab.mouse.down()
        self.tab.mouse.move(*end, steps=2)
        self.tab.mouse.up()
        self.settle()

    def tap(self, view, point):
        """Touch a place in a view, and return the lines of the tooltip."""
        self.frame.locator(f"#{view}").scroll_into_view_if_needed()
        self.settle()
        self.tab.touchscreen.tap(*self.pixel_of(view, point))
        self.settle()
        return self.tooltip()

    def swipe(self, view, point, right, down):
        """Draw a finger from a place in a view by so many pixels. It needs Chromium."""
        x, y = self.pixel_of(view, point)
        session = self.tab.context.new_cdp_session(self.tab)
        for step, kind in enumerate(["touchStart", *["touchMove"] * 8, "touchEnd"]):
            finger = {"x": x + right * step / 8, "y": y + down * step / 8}
            touch = {"type": kind, "touchPoints": [] if kind == "touchEnd" else [finger]}
            session.send("Input.dispatchTouchEvent", touch)
            self.settle()

    def push(self, selector):
        """Click the middle of all that match, the last first. It is far quicker than a locator."""
        for x, y in reversed(self.frame.eval_on_selector_all(selector, _MIDDLES)):
            self.tab.mouse.click(*self.in_tab(x, y))
            self.settle()

    def use(self, view, tool):
        """Click an icon beside a view, by its name in Bokeh, such as "zoom-out"."""
        time.sleep(max(self._used.get((view, tool), 0) + _DOUBLE_CLICK - time.monotonic(), 0))
        self.push(f"#{view} .bk-tool-icon-{tool}")
        self._used[view, tool] = time.monotonic()

    def window(self, view):
        """Return the ranges of x and y that a view shows."""
        code = "view => multislice.panels[view].ranges.flatMap(({ min, max }) => [min, max])"
        return self.frame.evaluate(code, view)

    def follow(self, name):
        self.frame.fill("#search", name)
        self.press("Enter")

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)
        self.settle()

    def select(self, selector, label):
        self.frame.select_option(selector, label=label)
        self.settle()

    def download(self):
        with self.tab.expect_download() as download:
            self.frame.click("#download")
        return download.value.path().read_bytes().decode()
