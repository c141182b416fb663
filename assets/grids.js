window.dashAgGridFunctions = Object.assign(window.dashAgGridFunctions ?? {}, {
  openRow({ data, event }) {
    if (event.type === "click" || event.key === "Enter") window.dash_clientside.geodiverse.go(data.address);
  },
});
