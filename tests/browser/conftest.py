import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import PATIENCE_S, Server, launch_browser
from tests.gate import Gate

WINDOW = {"width": 1366, "height": 768}
expect.set_options(timeout=1000 * PATIENCE_S)


@pytest.fixture(scope="session")
def servers_gate(tmp_path_factory):
    return Gate(tmp_path_factory.mktemp("gate"))


@pytest.fixture
def gate(servers_gate):
    yield servers_gate
    servers_gate.open()


@pytest.fixture(scope="session")
def server(tmp_path_factory, servers_gate):
    server = Server(tmp_path_factory.mktemp("served"), **servers_gate.environment)
    yield server
    server.stop()
    assert "Traceback" not in server.log


@pytest.fixture(scope="session")
def tab(server):
    """One for all tests: it keeps its compiled scripts, which halves the time to load a page."""
    faults = []

    def watch(request):
        if not request.url.startswith(("http://127.0.0.1:", "file:", "blob:")):
            faults.append(f"request to {request.url}")
        if request.url.endswith("/x"):
            faults.append("markup ran")

    with sync_playwright() as playwright:
        context = launch_browser(playwright).new_context(viewport=WINDOW, base_url=server.address)
        context.set_default_timeout(1000 * PATIENCE_S)
        context.on("request", watch)
        context.on(
            "console", lambda message: message.type == "error" and faults.append(message.text)
        )
        context.on("weberror", lambda error: faults.append(str(error.error)))
        tab = context.new_page()
        tab.faults = faults
        yield tab


@pytest.fixture
def page(tab):
    """Fails the test on a console error, on a request to another host, and on markup that ran."""
    tab.faults.clear()
    yield tab
    faults = list(tab.faults)
    tab.unroute_all(behavior="ignoreErrors")
    tab.goto("/assets/logo.svg")
    tab.set_viewport_size(WINDOW)
    tab.mouse.move(0, 0)
    for other in tab.context.pages[1:]:
        other.close()
    assert faults == []
