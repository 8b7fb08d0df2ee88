"""Text on a page. A plain string stays text; only `Markup` is shown as HTML."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import param
from markupsafe import Markup, escape

from ...core.model.observations import Observation
from ..markup import join
from ..palette import GENERATED
from ..plots.svg import plot_svg
from .component import Component, read_asset

Kind = Literal["body", "hint", "heading", "title", "empty", "info", "success", "warning", "error"]


class Text(Component):
    """Takes no room while `value` is empty."""

    value = param.String(precedence=-1)
    html = param.String()
    kind = param.String(default="body")

    _rename = {"value": None}
    _esm = read_asset("text.js")
    _stylesheets = [read_asset("text.css")]

    def __init__(self, value: str = "", kind: Kind = "body", **params: Any) -> None:
        super().__init__(value=value, kind=kind, **params)

    @param.depends("value", watch=True, on_init=True)
    def _escape(self) -> None:
        self.html = str(escape(self.value))

    def show(self, value: str, kind: Kind | None = None) -> None:
        self.param.update(value=value, kind=kind or self.kind)


class Gallery(Text):
    """Small pictures of plots in a grid. With `on_pick`, each is a button that reports its index."""

    def __init__(self, columns: int = 4, on_pick: Callable[[int], None] | None = None, **params: Any) -> None:
        super().__init__(**params)
        self._columns, self._on_pick = columns, on_pick

    def draw(
        self,
        plots: Sequence[Observation],
        colour: str | Sequence[str] = GENERATED,
        captions: Sequence[str] = (),
        picked: int | None = None,
    ) -> None:
        colours = [colour] * len(plots) if isinstance(colour, str) else colour
        tiles = []
        for index, plot in enumerate(plots):
            caption = captions[index] if captions else ""
            tile = Markup("<figure>{}<figcaption>{}</figcaption></figure>").format(
                plot_svg(plot, colours[index], f"Layout {index + 1}"), caption
            )
            if self._on_pick:
                button = Markup('<button data-pick="{}" aria-pressed="{}">{}</button>')
                tile = button.format(index, str(index == picked).lower(), tile)
            tiles.append(tile)
        grid = Markup('<div class="gallery" style="--columns:{}">{}</div>')
        self.value = grid.format(self._columns, join(tiles)) if tiles else ""

    def _handle_msg(self, data: Any) -> None:
        if self._on_pick:
            self._on_pick(int(data))
