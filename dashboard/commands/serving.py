"""`serve`."""

from typing import Annotated

from typer import Option


def serve(
    port: Annotated[
        int, Option(min=0, max=65535, help="If it is in use, the next free one is taken.")
    ] = 8050,
    host: Annotated[
        str, Option(help="Any other address than this machine's own needs an access token.")
    ] = "127.0.0.1",
    no_browser: Annotated[bool, Option("--no-browser", help="Do not open a browser.")] = False,
    public_url: Annotated[
        str | None,
        Option(metavar="URL", help="The address of a proxy in front. It needs an access token."),
    ] = None,
) -> None:
    """Start the dashboard."""
    from dashboard.serving.server import run_server

    run_server(host, port, open_browser=not no_browser, public_url=public_url)
