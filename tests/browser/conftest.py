import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks.harness import Server, launch_browser

# A fresh install compiles each package on first use, which on a busy machine takes over 30 s.
PATIENCE_MS = 120_000
expect.set_options(timeout=PATIENCE_MS)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    server = Server(tmp_path_factory.mktemp("served"))
    yield server
    server.stop()
    assert "Traceback" not in server.log


@pytest.fixture
def page(browser, server):
    """Fails the test on a console error, on a request to another host, and on markup that ran."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=server.address)
    context.set_default_timeout(PATIENCE_MS)
    faults = []

    def refuse(route):
        faults.append(f"request to {route.request.url}")
        route.abort()

    context.route(lambda url: not url.startswith(("http://127.0.0.1:", "file:", "blob:")), refuse)
    context.on("console", lambda message: message.type == "error" and faults.append(message.text))
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on(
        "request", lambda request: request.url.endswith("/x") and faults.append("markup ran")
    )
    page = context.new_page()
    page.faults = faults
    yield page
    context.close()
    assert faults == []
