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
    """Takes no room while `value` is empty. `on_action` hears a click on a `markup.action` in it."""

    value = param.String(precedence=-1)
    html = param.String()
    kind = param.String(default="body")

    _rename = {"value": None}
    _esm = read_asset("text.js")
    _stylesheets = [read_asset("text.css")]

    def __init__(
        self,
        value: str = "",
        kind: Kind = "body",
        on_action: Callable[[str], object] | None = None,
        **params: Any,
    ) -> None:
        super().__init__(value=value, kind=kind, **params)
        self._on_action = on_action

    @param.depends("value", watch=True, on_init=True)
    def _escape(self) -> None:
        self.html = str(escape(self.value))

    def show(self, value: str, kind: Kind | None = None) -> None:  # type: ignore[override]
        self.param.update(value=value, kind=kind or self.kind)

    def _handle_msg(self, data: Any) -> None:
        if self._on_action:
            self._on_action(str(data))


class Gallery(Text):
    """Small pictures of plots in a grid. With `on_pick`, each is a button that reports its index."""

    def __init__(
        self, columns: int = 4, on_pick: Callable[[int], object] | None = None, **params: Any
    ) -> None:
        super().__init__(on_action=(lambda index: on_pick(int(index))) if on_pick else None, **params)
        self.columns = columns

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
            if self._on_action:
                button = Markup('<button data-pick="{}" aria-label="Layout {}" aria-pressed="{}">{}</button>')
                tile = button.format(index, index + 1, str(index == picked).lower(), tile)
            tiles.append(tile)
        grid = Markup('<div class="gallery" style="--columns:{}">{}</div>')
        self.value = grid.format(self.columns, join(tiles)) if tiles else ""
