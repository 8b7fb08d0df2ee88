"""Small pieces of HTML. A plain string put into any of them is escaped; only `Markup` passes as HTML."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup


def join(pieces: Iterable[Any]) -> Markup:
    return Markup("").join(pieces)


def wrap(tag: str, pieces: Iterable[object]) -> Markup:
    """Put each piece in its own `tag`."""
    return join(Markup("<{0}>{1}</{0}>").format(tag, piece) for piece in pieces)


def bullets(items: Iterable[object]) -> Markup:
    """A list, or nothing where there are no items."""
    listed = wrap("li", items)
    return Markup("<ul>{}</ul>").format(listed) if listed else Markup()


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> Markup:
    body = wrap("tr", (wrap("td", row) for row in rows))
    return Markup("<table><thead><tr>{}</tr></thead><tbody>{}</tbody></table>").format(
        wrap("th", header), body
    )


def figures(values: Mapping[str, object]) -> Markup:
    """Headline numbers in a row, each with its name."""
    items = (Markup("<div><dt>{}</dt><dd>{}</dd></div>").format(*item) for item in values.items())
    return Markup('<dl class="figures">{}</dl>').format(join(items))


def legend(colours: Mapping[str, str]) -> Markup:
    key = Markup('<span class="key"><i style="background:{}"></i>{}</span>')
    return join(key.format(colour, name) for name, colour in colours.items())


def colour_scale(palette: Sequence[str], low: str, high: str) -> Markup:
    """The key to a map's colours, as tall as a row of `figures` so that maps side by side line up."""
    stops = ", ".join([*palette[:: max(1, len(palette) // 8)], palette[-1]])
    scale = '<div class="scale"><i style="background:linear-gradient(90deg, {})"></i>{}</div>'
    return Markup(scale).format(stops, wrap("span", (low, high)))


def action(label: str, name: str, description: str = "") -> Markup:
    """A small button inside a `Text`, which passes `name` to its `on_action`."""
    button = Markup('<button class="link" data-pick="{}" aria-label="{}">{}</button>')
    return button.format(name, description or label, label)


def grid(columns: int, tiles: Sequence[Markup]) -> Markup:
    return Markup('<div class="gallery" style="--columns:{}">{}</div>').format(columns, join(tiles))


def figure(picture: Markup, caption: object = "") -> Markup:
    return Markup("<figure>{}<figcaption>{}</figcaption></figure>").format(picture, caption)
