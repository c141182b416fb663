"""How long a user waits, measured inside a real browser."""

import statistics
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import Server, launch_browser
from benchmarks.measuring import target

REPEATS = 15
# From the key or the click to the first frame after the watched part of the page changed.
STOPWATCH = """selector => { window.elapsed = new Promise((resolve) => {
    let started;
    const start = (event) => { started ??= event.timeStamp; };
    for (const type of ["keydown", "mouseup"]) {
        addEventListener(type, start, { once: true, capture: true });
    }
    const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - started));
    });
    observer.observe(document.querySelector(selector), { childList: true, subtree: true });
}); }"""


def _median_ms(page: Page, watched: str, actions: list[Callable[[], None]]) -> float:
    times_ms = []
    for action in actions:
        page.wait_for_timeout(700)
        page.evaluate(STOPWATCH, watched)
        action()
        times_ms.append(float(page.evaluate("window.elapsed")))
    return statistics.median(times_ms)


def _aim(what: str, measured_ms: float, aim_ms: float) -> None:
    target(
        what,
        f"{measured_ms:.0f} ms, {measured_ms / aim_ms:.2f} of the aim",
        f"{aim_ms:.0f} ms",
        met=measured_ms <= aim_ms,
    )


def _open(page: Page, address: str) -> float:
    started = time.perf_counter()
    page.goto(address)
    page.wait_for_selector("#headline", timeout=120_000)
    return time.perf_counter() - started


def _measure(page: Page, address: str) -> None:
    print(f"first page, cold: {_open(page, address):.1f} s; again: {_open(page, address):.1f} s")
    _open(page, f"{address}/?network=cost266")
    slide = partial(page.keyboard.press, "ArrowRight")
    page.get_by_role("slider").focus()
    _aim("slider to map, cost266", _median_ms(page, ".leaflet-result-pane", [slide] * REPEATS), 150)
    nodes = page.locator("path.kind-node")
    places = [
        box
        for node in nodes.all()
        if node.get_attribute("data-name") not in ("Lisbon", "Berlin")
        and (box := node.bounding_box())
    ]
    clicks: list[Callable[[], None]] = [
        partial(page.mouse.click, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        for box in places[:REPEATS]
    ]
    _aim("new pair to map, cost266", _median_ms(page, ".leaflet-result-pane", clicks), 500)
    _open(page, f"{address}/disasters?network=cost266")
    moves: list[Callable[[], None]] = [
        partial(page.mouse.click, 520 + 24 * step, 290 + 30 * (step % 2)) for step in range(REPEATS)
    ]
    _aim("moved disk to outcomes, cost266", _median_ms(page, ".leaflet-result-pane", moves), 300)
    print(
        "first page on 1,104 nodes: "
        f"{_open(page, f'{address}/?network=backbone-eastern_nosc'):.1f} s"
    )
    page.get_by_role("slider").focus()
    back = partial(page.keyboard.press, "ArrowLeft")
    print(
        "slider to map on 1,104 nodes: "
        f"{_median_ms(page, '.leaflet-result-pane', [back] * REPEATS):.0f} ms"
    )


def _first_look(page: Page, address: str) -> None:
    _aim("Trade-off's first answer, cold", 1000 * _open(page, f"{address}/trade-off"), 3000)


def pages() -> None:
    """Each part has a new server, an empty cache and a new browser."""
    for measure in (_first_look, _measure):
        with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
            page = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
            server = Server(Path(home))
            try:
                measure(page, server.address)
            finally:
                server.stop()
