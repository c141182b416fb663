"""The Improve page keeps what it promises."""

from playwright.sync_api import expect

from tests.browser.driving import downloaded_rows, on_map


def test_a_proposed_link_gives_the_promised_downtime_and_can_be_undone(page):
    page.goto("/improve?network=polska&max_km=300")
    expect(page.locator("#verdict-links")).to_contain_text("tried in full")
    first = downloaded_rows(page, "Export as CSV")[0]
    expect(page.locator("#improve-chosen h2")).to_contain_text(
        f"{first['source']} to {first['target']}"
    )
    _, before, after, _ = (
        page.locator("#improve-chosen tbody tr").first.locator("td").all_inner_texts()
    )
    assert before != after
    expect(page.locator("#down-today")).to_contain_text(f": {before} a year")

    page.get_by_role("button", name="Add to the network").click()
    expect(page.locator("#down-today")).to_contain_text(f": {after} a year")
    expect(on_map(page, "link", f"{first['source']}-{first['target']}")).to_have_count(1)
    expect(page.locator("#improve-summary")).to_contain_text("SRLGs generated at random")

    page.get_by_role("button", name="Undo").click()
    expect(page.locator("#down-today")).to_contain_text(f": {before} a year")
    on_map(page, "node", "Szczecin").click()
    expect(page.locator("#improve-chosen")).to_contain_text("From Szczecin")
    on_map(page, "node", "Rzeszow").click()
    expect(page.locator("#improve-chosen h2")).to_contain_text("Rzeszow")

    page.set_viewport_size({"width": 1024, "height": 768})
    assert page.locator("header").bounding_box()["height"] < 60
