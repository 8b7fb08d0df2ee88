"""How a page is laid out: a column of controls beside rows of cards.

On a tablet the cards of a row wrap. On a phone the controls go below the cards, and each half scrolls by
itself, so that a picture stays in view while a slider moves.
"""

from collections.abc import Sequence
from typing import Any

import panel as pn
import panel_material_ui as pmui

from .text import Text

pn.config.respect_explicit_sizing = True

# Panel's Column holds an unseen button, which would take a gap or a grid cell of its own.
NO_SCROLL_BUTTON = ".scroll-button { display: none !important; }"
SURFACE = {"background": "var(--paper)", "border": "1px solid var(--line)", "border-radius": "8px"}
SCROLLING = {"overflow": "hidden auto", "scrollbar-width": "thin", "height": "100%", "min-height": "0"}
# The same widths are in shell/theme.py, for the header.
TABLET, PHONE = "@media (max-width: 1150px)", "@media (max-width: 640px)"
WRAPPING = f"""{TABLET} {{ :host {{
  grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--wrapped-width)), 1fr)) !important;
  grid-auto-rows: minmax(var(--wrapped-height), auto); min-height: 0 !important;
}} }}"""
CONTROLS_BELOW = f"""{PHONE} {{
  :host {{ grid-template: minmax(0, 3fr) minmax(0, 2fr) / minmax(0, 1fr) !important; }}
  .controls {{ order: 1; border-top: 2px solid var(--edge); }}
}}"""


def stack(*objects: Any, gap: int = 10, **styles: str) -> pn.Column:
    """Things under one another. Set `.visible` or `.objects` on the result to change what shows."""
    css = {"gap": f"{gap}px", "min-width": "0", "flex": "0 0 auto", "height": "auto", "max-height": "none"}
    css |= {name.replace("_", "-"): value for name, value in styles.items()}
    return pn.Column(
        *objects, sizing_mode="stretch_width", margin=0, styles=css, stylesheets=[NO_SCROLL_BUTTON]
    )


def row(*objects: Any, widths: Sequence[float] = (), height: float = 0, gap: int = 10) -> pn.Column:
    """Things side by side, equally wide or in proportion to `widths`.

    `height` is the share of the screen's height to take, for cards whose plots fill them. Shares that add up
    to 1 fill the screen, and more than that scrolls.
    """
    columns = " ".join(f"minmax(0, {width}fr)" for width in widths or [1] * len(objects))
    least = f"max({440 * height:.0f}px, (var(--page-height) - 42px) * {height} - {gap}px)"
    box = stack(*objects, gap=gap, grid_template_columns=columns, min_height=least)
    if any(map(_holds_card, objects)):
        wrapped = {
            # Wrapped cards are equally wide, which would squeeze one that is meant to have most of the row.
            "--wrapped-width": "100%" if widths and max(widths) >= 2 * min(widths) else "330px",
            "--wrapped-height": f"clamp(340px, 56vw, {560 * height:.0f}px)" if height else "0px",
        }
        box.param.update(styles=box.styles | wrapped, stylesheets=[*box.stylesheets, WRAPPING])
    return _grid(box)


def _holds_card(thing: Any) -> bool:
    return isinstance(thing, pn.Column) and ("card" in thing.tags or any(map(_holds_card, thing)))


def card(title: str | Text, *objects: Any) -> pn.Column:
    heading = Text(title, "heading") if isinstance(title, str) else title
    box = stack(heading, *objects, gap=6, padding="9px 12px", align_self="stretch", **SURFACE)  # type: ignore[arg-type]
    box.tags = ["card"]
    return box


def section(title: str, *controls: Any) -> pn.Column:
    """A group of controls under a heading."""
    return stack(Text(title, "heading"), *controls, gap=8)


def folded(title: str, *controls: Any, expanded: bool = False) -> pmui.Accordion:
    """A group of controls that few users need, closed until asked for."""
    flush = {"& .MuiAccordionSummary-root, & .MuiAccordionDetails-root": {"p": 0, "minHeight": 32}}
    title_look = {
        "& .MuiAccordionSummary-content": {"my": 0},
        "& .title": {"fontSize": 14, "fontWeight": 700},
    }
    return pmui.Accordion(
        (title, stack(*controls, gap=8)), active=[0] if expanded else [], disable_gutters=True, elevation=0,
        title_variant="body2", margin=0, sizing_mode="stretch_width", sx=flush | title_look, dynamic=True,
    )  # fmt: skip


def page_layout(guide: str | Text, controls: Sequence[Any], pictures: Sequence[Any]) -> pn.Column:
    """A whole page. `guide` is one line over the pictures that says what to do next."""
    guide = Text(guide) if isinstance(guide, str) else guide
    for group in (*controls, *pictures):
        if isinstance(group, pn.Column) and group.objects and not group.visible:
            _fill_when_shown(group)
    side = stack(*controls, gap=12, padding="12px 14px", background="var(--paper)", **SCROLLING)  # type: ignore[arg-type]
    side.styles = {**side.styles, "border-right": "1px solid var(--line)"}
    side.css_classes = ["controls"]
    main = stack(guide, *pictures, padding="10px 12px", **SCROLLING)  # type: ignore[arg-type]
    columns = "clamp(300px, 21vw, 380px) minmax(0, 1fr)"
    page = stack(side, main, gap=0, grid_template=f"minmax(0, 1fr) / {columns}", height="var(--page-height)")
    page.stylesheets = [*page.stylesheets, CONTROLS_BELOW]
    return _grid(page)


def _fill_when_shown(box: pn.Column) -> None:
    """Up to four fifths of a page start hidden, and would take that share of its first visit."""
    waiting, box.objects = box.objects, []

    def fill() -> None:
        box.objects = [*waiting, *box.objects]

    def shown(_: object) -> None:
        box.param.unwatch(watcher)
        # A change that is sent along with a new figure can reach the browser before it.
        pn.state.execute(fill, schedule=True)

    watcher = box.param.watch(shown, "visible")


def _grid(box: pn.Column) -> pn.Column:
    def set_display(*_: object) -> None:
        box.styles = {**box.styles, "display": "grid" if box.visible else "none"}

    box.param.watch(set_display, "visible")
    set_display()
    return box
