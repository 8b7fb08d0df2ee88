"""The base of the few widgets that have their own script in assets/components."""

from functools import cache
from importlib.resources import files
from typing import Any

from panel.custom import JSComponent


@cache
def read_asset(name: str) -> str:
    return (files("midstory.assets") / "components" / name).read_text(encoding="utf-8")


class Component(JSComponent):
    """Unlike Panel's panes, these change their content without the whole page being laid out again."""

    __abstract = True

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, **params})
