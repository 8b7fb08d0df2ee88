"""A button whose look only the server decides.

Panel 1.9's React widgets write each value back after drawing it. A slow browser can do that when a newer
value has already come, so a button that was disabled during a short job would stay disabled.
"""

from typing import Any

import panel_material_ui as pmui

SET_BY_SERVER = ("disabled", "label", "variant")


class Button(pmui.Button):  # the name selects the widget's script
    def _process_property_change(self, msg: dict[str, Any]) -> dict[str, Any]:
        if stale := [name for name in SET_BY_SERVER if name in msg and msg[name] != getattr(self, name)]:
            self.param.trigger(*stale)
        return super()._process_property_change({k: v for k, v in msg.items() if k not in SET_BY_SERVER})
