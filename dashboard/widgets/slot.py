"""The place of one page in the frame."""

import param
from panel.custom import Child

from .component import Component, read_asset


class Slot(Component):
    """Keeps its page while out of view, so that zoom and scroll are as the user left them."""

    content = Child()
    shown = param.Boolean()

    _esm = read_asset("slot.js")
