"""The page's Bokeh figures, with empty layers that its scripts find by name and fill.

No text of the user's goes into a title or a tick's override, where Bokeh would typeset it.
"""

import math
from typing import Any, Literal

from bokeh import models
from bokeh.embed import json_item
from bokeh.plotting import figure
from bokeh.resources import Resources

_INK, _RULE, _STAR = "#1b1f24", "#c4c9d0", "#e8452c"
_FONT = "system-ui, Helvetica, Arial, sans-serif"
# Icons that do not fit beside a low view would go into a menu.
_SMALL_ICONS = """@media (min-width: 861px) {
    .bk-OnOffButton, .bk-ClickButton { --button-width: 26px; --button-height: 24px }
}"""
_POINTS, _PATHS = ("x", "y"), ("xs", "ys")
_SEGMENTS, _BOXES = ("x0", "y0", "x1", "y1"), ("left", "right", "top", "bottom")


def library() -> str:
    """Return the core of BokehJS."""
    return "\n".join(Resources(mode="inline", components=["bokeh"], log_level="warn").js_raw)


def figures(map_content: dict[str, Any] | None) -> dict[str, Any]:
    """Return each figure as BokehJS embeds it."""
    plots = {"timeline": _timeline(), "flows": _flows(), "states": _states(), "network": _network()}
    if map_content is not None:
        plots["map"] = _map(map_content)
    return {name: json_item(plot) for name, plot in plots.items()}


def _figure(x: Any, y: Any, dimensions: Literal["both", "width"] = "both") -> Any:
    zoom = models.BoxZoomTool(dimensions=dimensions, visible=False, name="zoom")
    # BokehJS fails from a factor of 0.5 on, and keeping the focus would stop it at the bounds.
    out = models.ZoomOutTool(factor=0.45, maintain_focus=False, dimensions=dimensions)
    closer = models.ZoomInTool(factor=0.45, dimensions=dimensions)
    tools = [zoom, models.PanTool(name="pan"), closer, out, models.ResetTool()]
    options: dict[str, Any] = {
        "x_range": models.Range1d(start=x[0], end=x[1], bounds="auto"),
        "y_range": models.Range1d(start=y[0], end=y[1], bounds="auto"),
        "tools": tools,
        "active_drag": zoom,
        "toolbar_location": "right",
        "sizing_mode": "stretch_both",
        "outline_line_color": _RULE,
        "lod_threshold": None,
        "min_border_top": 8,
    }
    plot: Any = figure(**options)
    plot.toolbar.stylesheets = [_SMALL_ICONS]
    plot.toolbar.logo = plot.grid.grid_line_color = None
    for axis in plot.axis:
        axis.update(major_label_text_font=_FONT, major_label_text_color=_INK, major_tick_in=0)
        axis.update(axis_label_text_font=_FONT, axis_label_text_color=_INK, major_tick_out=4)
        axis.update(axis_label_text_font_style="normal", major_tick_line_color=_RULE)
        axis.update(major_label_text_font_size="12px", axis_label_text_font_size="13px")
        axis.update(axis_line_color=None, minor_tick_line_color=None)
    return plot


def _source(name: str, *columns: str) -> models.ColumnDataSource:
    return models.ColumnDataSource({column: [] for column in columns}, name=name)


def _named_ticks(axis: Any, name: str) -> None:
    source = _source(name, "place", "text")
    code = "return source.data.text[source.data.place.indexOf(tick)] ?? ''"
    axis.ticker = models.FixedTicker(ticks=[], name=f"{name} ticker")
    axis.formatter = models.CustomJSTickFormatter(args={"source": source}, code=code)


def _captions(plot: Any, name: str = "captions", **style: Any) -> None:
    source = _source(name, *_POINTS, "text", "ink")
    style |= {"text_align": "center", "text_baseline": "middle", "text_font": {"value": _FONT}}
    plot.text(*_POINTS, "text", text_color="ink", source=source, **style)


def _outline(plot: Any, name: str, width: float) -> None:
    """Add dark lines with a white rim, which show on any colour."""
    source = _source(name, *_PATHS)
    for color, extra in (("white", 2.5), (_INK, 0)):
        style = {"line_color": color, "line_width": width + extra, "line_join": "round"}
        plot.multi_line(*_PATHS, source=source, **style)


def _map(content: dict[str, Any]) -> Any:
    titles, bounds, count = content["titles"], content["bounds"], len(content["labels"])
    is_flat = len(bounds) == 1
    plot = _figure(bounds[0], (0, 1) if is_flat else bounds[1], "width" if is_flat else "both")
    for axis, title in zip(plot.axis, titles, strict=False):
        axis.axis_label = title
    if is_flat:
        _named_ticks(plot.left[0], "rows")
    source = _source("domains", *_PATHS, "color")
    style = {"line_color": "white", "line_width": 0.5, "line_alpha": 0.7 if count < 200 else 0.4}
    plot.patches(*_PATHS, fill_color="color", source=source, **style)
    _captions(plot)
    _outline(plot, "chosen", 2.5)
    _outline(plot, "cursor", 1)
    source = _source("marks", *_POINTS, "marker")
    style = {"size": 16, "fill_color": _STAR, "line_color": "white", "level": "overlay"}
    plot.scatter(*_POINTS, marker="marker", source=source, **style)
    return plot


def _timeline() -> Any:
    plot = _figure((0, 1), (1, 0))
    _named_ticks(plot.below[0], "slices")
    _named_ticks(plot.left[0], "rows")
    plot.left[0].major_tick_line_color = None
    source = _source("cells", "image", *_POINTS, "dw", "dh")
    plot.image_rgba("image", *_POINTS, "dw", "dh", source=source)
    plot.segment(*_SEGMENTS, line_color="color", source=_source("rules", *_SEGMENTS, "color"))
    _captions(plot)
    _across_slices(plot)
    return plot


def _flows() -> Any:
    plot = _figure((0, 1), (1, 0))
    _named_ticks(plot.below[0], "slices")
    plot.left[0].visible = False
    source = _source("ribbons", *_PATHS, "color", "alpha")
    plot.patches(*_PATHS, fill_color="color", fill_alpha="alpha", line_color=None, source=source)
    source = _source("bars", *_BOXES, "color")
    # The rim closes the seams between bars and ribbons.
    plot.quad(*_BOXES, fill_color="color", line_color="color", line_width=0.6, source=source)
    _captions(plot)
    _across_slices(plot)
    return plot


def _across_slices(plot: Any) -> None:
    """Add what the timeline and the flows share: marks in time, a node's path and the cursor."""
    gaps = _source("gaps", *_SEGMENTS, "width")
    plot.segment(*_SEGMENTS, line_color="white", line_width="width", source=gaps)
    plot.segment(*_SEGMENTS, line_color=_INK, line_dash="dotted", source=gaps)
    _outline(plot, "changes", 1.5)
    _captions(plot, "pauses", angle=math.pi / 2, background_fill_color="white", padding=(3, 0))
    style = {"marker": "inverted_triangle", "size": 9, "color": _INK, "level": "overlay"}
    plot.scatter(*_POINTS, source=_source("slice", *_POINTS), **style)
    _outline(plot, "path", 5)
    plot.multi_line(
        *_PATHS, line_color="color", line_width=3, source=_source("stays", *_PATHS, "color")
    )
    _captions(plot, "names", background_fill_color="white", padding=(3, 1))
    _outline(plot, "cursor", 1)


def _states() -> Any:
    plot = _figure((0, 1), (1, 0))
    plot.update(toolbar_location=None, tools=[], min_border_top=1, min_border_bottom=1)
    plot.toolbar.active_drag, plot.axis.visible = None, False
    plot.quad(
        *_BOXES, fill_color="color", line_color=None, source=_source("runs", *_BOXES, "color")
    )
    _captions(plot)
    _outline(plot, "changes", 1.5)
    _outline(plot, "cursor", 1)
    return plot


def _network() -> Any:
    plot = _figure((-1.1, 1.1), (-1.1, 1.1))
    plot.axis.visible = False
    for name, color, dash in (("edges", "#4d5560", "solid"), ("negative", "#b2182b", "dashed")):
        source = _source(name, *_SEGMENTS, "width", "alpha")
        style: dict[str, Any] = {"line_color": color, "line_width": "width", "line_alpha": "alpha"}
        plot.segment(*_SEGMENTS, line_dash=dash, source=source, **style)
    source = _source("arrows", *_PATHS)
    plot.patches(*_PATHS, fill_color="#4d5560", fill_alpha=0.6, line_color=None, source=source)
    source = _source("nodes", *_POINTS, "size", "color")
    style = {"fill_color": "color", "line_color": _INK, "line_width": 0.5}
    plot.scatter(*_POINTS, size="size", source=source, **style)
    _captions(plot)
    _captions(plot, "names", background_fill_color="white", background_fill_alpha=0.8)
    for name, width in (("followed", 3), ("ring", 1.5)):
        style = {"fill_color": None, "line_color": _INK, "line_width": width}
        plot.scatter(*_POINTS, size="size", source=_source(name, *_POINTS, "size"), **style)
    return plot
