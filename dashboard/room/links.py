"""The links by which phones reach this computer, as text, as QR codes and as a sheet to print."""

import ipaddress
import socket
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup

from ...core.elicitation.room import Room
from ..shell.markup import join

# Wi-Fi routers and hotspots mostly give the first two. The rest are often virtual machines' or a VPN's.
LIKELY_NETWORKS = ("192.168.", "172.20.10.", "10.")
SHEET = Markup(
    """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>Links for the experts</title>
<link rel="icon" href="data:,"><style>
body {{ display: grid; grid-template-columns: 1fr 1fr; margin: 0; font: 14px/1.4 system-ui, sans-serif; }}
section {{ padding: 16px; text-align: center; border: 1px dashed #888; break-inside: avoid; }}
h2, p {{ margin: 4px; overflow-wrap: anywhere; }} svg {{ width: 45mm; }}
</style>{}</html>"""
)
SLIP = Markup(
    "<section><h2>{}</h2><p>{}</p>{}<p><code>{}</code></p>"
    "<p>Join the workshop's Wi-Fi, then scan this. It is yours alone.</p></section>"
)


@dataclass
class Listening:
    """Where the server listens. It fills this in when it starts."""

    address: str = "127.0.0.1"
    port: int = 0
    host_names: Sequence[str] = ()

    def hosts(self) -> list[str]:
        """The names and addresses that a link can have, the likeliest to work first."""
        own = network_addresses() if self.address == "0.0.0.0" else [self.address]
        return list(dict.fromkeys([*self.host_names, *own])) or ["127.0.0.1"]

    def link(self, host: str, token: str) -> str:
        return f"http://{host}:{self.port}/room/{token}"


LISTENING = Listening()


def is_loopback(address: str) -> bool:
    try:
        return ipaddress.ip_address(address).is_loopback
    except ValueError:
        return address == "localhost"


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses on the networks that it has joined."""
    import psutil

    status = psutil.net_if_stats()
    found = [
        entry.address
        for card, entries in psutil.net_if_addrs().items()
        for entry in entries
        if entry.family == socket.AF_INET and card in status and status[card].isup
    ]
    return sorted(
        (address for address in found if not is_loopback(address)),
        key=lambda address: (
            [not address.startswith(network) for network in LIKELY_NETWORKS]
            + [ipaddress.ip_address(address).is_link_local]
        ),
    )


def qr_code(link: str) -> Markup:
    """Black on white in either theme, since not every camera reads the reverse."""
    import segno

    code = segno.make_qr(link, error="m")
    return Markup(code.svg_inline(omitsize=True, light="#fff", title="QR code", svgclass="qr"))


def link_sheet(room: Room, host: str) -> Markup:
    """A page with a slip to cut out for each expert who has a link."""
    links = [
        (expert.name, LISTENING.link(host, token))
        for expert in room.workshop.experts
        if (token := room.seats[expert.seat].token)
    ]
    return SHEET.format(join(SLIP.format(name, room.site, qr_code(link), link) for name, link in links))
