// The Improve page: choosing a link on the map or in the list, and looking for results so far.
(() => {
  const LOOK_EVERY_MS = 1000;
  const client = (window.dash_clientside ??= {});
  const chooseLink = ([source, target, row]) =>
    client.geodiverse.chooseAll({ choices: { link_from: source, link_to: target, link_row: row } });
  let looking = null;

  document.addEventListener("click", ({ target }) => {
    const link = target.closest?.("[data-new-link]")?.dataset.newLink;
    if (link) chooseLink(JSON.parse(link));
  });

  client.improve = {
    clickOnMap(click, source, target) {
      if (!click || !document.querySelector("main.improve")) return;
      if (click.kind.startsWith("new")) chooseLink(JSON.parse(click.name));
      if (click.kind !== "node") return;
      if (!source || target) chooseLink([click.name, null, ""]);
      else chooseLink(click.name === source ? [null, null, ""] : [source, click.name, ""]);
    },

    // A second click would add the link again.
    startAdding(clicks) {
      if (clicks) client.set_props("add-link", { loading: true });
    },

    // While the job reports progress, it may have left more links in the cache.
    lookSoon() {
      looking ??= setTimeout(() => {
        looking = null;
        // Dash drops an answer once it has asked again, so a slow one would never show.
        if (document.querySelector("#improve-summary[data-dash-is-loading]")) client.improve.lookSoon();
        else if (document.querySelector("main.improve")) client.set_props("improve-look", { data: Date.now() });
      }, LOOK_EVERY_MS);
    },
  };
})();
