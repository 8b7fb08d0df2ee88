"""`midstory serve`."""

import gc
import os
import threading
import webbrowser
from pathlib import Path

import click

from .options.common import PATH


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), help="0 is any free port [default: 5006 or the next free]."
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.option(
    "--data-dir", type=PATH, default=".", help="The only folder that pages can read [default: this one]."
)
@click.option("--autosave-dir", type=PATH, envvar="MIDSTORY_AUTOSAVE_DIR", help="Where to autosave work.")
@click.option(
    "--address", default="127.0.0.1", help="IPv4 address to listen on. Any but loopback needs a password."
)
@click.option("--ask-password", is_flag=True, help="Ask for a password to require. Or set MIDSTORY_PASSWORD.")
@click.option("--host-name", multiple=True, help="Another name by which browsers reach this computer.")
def command(
    port: int | None,
    no_browser: bool,
    data_dir: Path,
    autosave_dir: Path | None,
    address: str,
    ask_password: bool,
    host_name: tuple[str, ...],
) -> None:
    """Open the dashboard."""
    password = os.environ.get("MIDSTORY_PASSWORD")
    if ask_password:
        password = click.prompt("Password that visitors must give", hide_input=True, confirmation_prompt=True)

    # Collecting garbage among the libraries' own objects is a fifth of the start, and a stutter ever after.
    gc.disable()
    from ..dashboard.server.autosaves import Autosaves, default_folder
    from ..dashboard.server.start import serve

    gc.freeze()
    gc.enable()

    def ready(url: str) -> None:
        click.echo(f"Midstory is running at {url}\nData folder: {data_dir.resolve()}\nPress Ctrl+C to stop.")
        if not no_browser:
            # Some browsers keep the call until they close.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    serve(address, port, data_dir, Autosaves(autosave_dir or default_folder()), password, host_name, ready)
