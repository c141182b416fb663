"""How long a user waits, measured inside a real browser."""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from benchmarks.harness import ROOT, Server, launch_browser
from benchmarks.measuring import COMMAND_LINE, target
from benchmarks.release import unpack_release

REPEATS = 15
RESULT = ".leaflet-result-pane"
Action = Callable[[], None]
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


def _median_ms(
    page: Page, watched: str, actions: list[Action], before: Iterable[Action] = ()
) -> float:
    """Each of `before` prepares one action, and is not timed."""
    times_ms, preparations = [], iter(before)
    for action in actions:
        if prepare := next(preparations, None):
            page.wait_for_timeout(300)
            prepare()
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


def _routes_ms(page: Page, address: str) -> dict[str, float]:
    _open(page, f"{address}/?network=cost266")
    page.get_by_role("slider").focus()
    slider_ms = _median_ms(page, RESULT, [partial(page.keyboard.press, "ArrowRight")] * REPEATS)
    boxes = [
        box
        for node in page.locator("path.kind-node").all()
        if node.get_attribute("data-name") not in ("Lisbon", "Berlin", "Oslo", "Helsinki")
        and (box := node.bounding_box())
    ]
    clicks: list[Action] = [
        partial(page.mouse.click, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        for box in boxes[: 2 * REPEATS]
    ]
    pair_ms = _median_ms(page, RESULT, clicks[1::2], before=clicks[::2])
    return {"slider to map": slider_ms, "new pair to map": pair_ms}


def _others(page: Page, address: str) -> None:
    _open(page, f"{address}/disasters?network=cost266")
    page.wait_for_selector(f"{RESULT} path", timeout=120_000)
    moves: list[Action] = [
        partial(page.mouse.click, 520 + 24 * step, 290 + 30 * (step % 2)) for step in range(REPEATS)
    ]
    _aim("moved disk to outcomes, cost266", _median_ms(page, RESULT, moves), 300)
    large_s = _open(page, f"{address}/?network=backbone-eastern_nosc")
    print(f"first page on 1,104 nodes: {large_s:.1f} s")
    page.get_by_role("slider").focus()
    back: list[Action] = [partial(page.keyboard.press, "ArrowLeft")] * REPEATS
    print(f"slider to map on 1,104 nodes: {_median_ms(page, RESULT, back):.0f} ms")


@contextmanager
def _cold_start(tree: Path = ROOT) -> Iterator[tuple[Page, str]]:
    """A new server, an empty cache and a new browser."""
    with tempfile.TemporaryDirectory() as home, sync_playwright() as playwright:
        page = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        program = sys.executable, "-c", COMMAND_LINE
        server = Server(Path(home), program=program, PYTHONPATH=str(tree))
        try:
            yield page, server.address
        finally:
            server.stop()


def pages() -> None:
    with _cold_start() as (page, address):
        _aim("Trade-off's first answer, cold", 1000 * _open(page, f"{address}/trade-off"), 3000)
    with tempfile.TemporaryDirectory() as folder:
        unpack_release(released := Path(folder) / "release")
        with _cold_start(released) as (page, address):
            then_ms = _routes_ms(page, address)
    with _cold_start() as (page, address):
        cold_s, again_s = _open(page, address), _open(page, address)
        print(f"first page, cold: {cold_s:.1f} s; again: {again_s:.1f} s")
        for what, now_ms in _routes_ms(page, address).items():
            ratio = now_ms / then_ms[what]
            measured = f"{ratio:.2f} ({now_ms:.0f} ms against {then_ms[what]:.0f} ms)"
            target(f"{what}, cost266, now / release", measured, "1", met=ratio <= 1)
        _others(page, address)
