// The Data page: picking an SRLG's links on the map.
(() => {
  const client = (window.dash_clientside ??= {});

  client.data = {
    toggleLink(click, links) {
      if (!links || click?.kind !== "link") return;
      const value = links.includes(click.name) ? links.filter((name) => name !== click.name) : [...links, click.name];
      client.set_props("srlg-links", { value });
      client.geodiverse.choose("tab", "srlgs");
    },

    markLinks(links) {
      for (const path of document.querySelectorAll("path.kind-link")) {
        path.classList.toggle("picked", links.includes(path.dataset.name));
      }
    },
  };
})();
