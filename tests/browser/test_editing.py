from playwright.sync_api import expect

from solver import load_network
from solver.formats.storage.saved import SavedNetwork, Store
from tests.browser.driving import field, on_map, pick


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def test_edits_on_the_map_go_to_a_copy_and_are_undone_after_a_reload(page):
    page.goto("/data?network=polska")
    on_map(page, "node", "Szczecin").click()
    press(page, "Link to…")
    on_map(page, "node", "Wroclaw").click()
    expect(page.locator("#last-change")).to_contain_text("Added the link Szczecin-Wroclaw.")
    expect(field(page, "SRLGs")).to_have_value("9 random, saved")
    on_map(page, "node", "Szczecin").click()
    press(page, "Delete…")
    expect(page.get_by_role("dialog")).to_contain_text("3 links: Kolobrzeg-Szczecin")
    press(page, "Delete")
    expect(page.locator("path.kind-node")).to_have_count(11)
    page.reload()
    press(page, "Undo: Deleted the site Szczecin.")
    expect(page.locator("path.kind-link")).to_have_count(19)
    press(page, "Undo: Added the link Szczecin-Wroclaw.")
    expect(field(page, "Network")).to_have_value("polska")
    expect(field(page, "SRLGs")).to_have_value("Random 1")


def test_a_tab_that_is_behind_is_refused_and_keeps_what_was_typed(page, server):
    store = Store(server.home / "networks")
    identifier = store.save(SavedNetwork(load_network("polska")))
    other, name = page.context.new_page(), "<img src=x>"
    for tab in (page, other):
        tab.goto(f"/data?network={identifier}&tab=edit")
        pick(tab, "Site to change", "Lodz")
        expect(field(tab, "Site name")).to_have_value("Lodz")
    field(other, "Latitude").fill("52")
    press(other, "Save site")
    expect(other.locator("#last-change")).to_contain_text("Moved Lodz")
    field(page, "Site name").fill(name)
    press(page, "Save site")
    expect(page.locator("#data-error")).to_contain_text("another tab. Its last change: Moved Lodz")
    expect(field(page, "Site name")).to_have_value(name)
    press(page, "Save site")
    expect(page.locator("#last-change")).to_contain_text(f"Renamed Lodz to {name}.")
    assert [
        node.latitude for node in store.load(identifier).network.nodes if node.name == name
    ] == [52]
    assert "revision" not in page.url
    store.delete(identifier)
