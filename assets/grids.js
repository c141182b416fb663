window.dashAgGridFunctions = Object.assign(window.dashAgGridFunctions ?? {}, {
  openRow({ data, event }) {
    if (event.type !== "click" && event.key !== "Enter") return;
    const { go, choose } = window.dash_clientside.geodiverse;
    if (data.choose) choose(...data.choose);
    else go(data.address);
  },
});
