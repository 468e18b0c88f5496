// Files from /export. Pictures arrive as figures, and the browser's own Plotly draws them.
window.beamcap ??= {};

(() => {
  function save(href, name) {
    Object.assign(document.createElement("a"), { href, download: name }).click();
  }

  async function withExport(name, use) {
    const stop = new AbortController();
    const show = (progress) => beamcap.screen.showStatus(name, { ...progress, cancel: () => stop.abort() });
    try {
      show({ label: "Preparing the download" });
      const url = beamcap.url(`export/${name}${await beamcap.state.settledAddress()}`);
      let response;
      while ((response = await fetch(url, { signal: stop.signal })).status === 202) {
        show(await response.json());
        await new Promise((resolve) => setTimeout(resolve, 100));
      }
      if (!response.ok) throw new Error(await response.text());
      await use(response, decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]));
    } catch (error) {
      if (!stop.signal.aborted) beamcap.screen.notify([`The download failed. ${error.message}`]);
    } finally {
      beamcap.screen.showStatus(name, null);
    }
  }

  beamcap.download = (name) =>
    withExport(name, async (response, fileName) => {
      const href = URL.createObjectURL(await response.blob());
      save(href, fileName);
      setTimeout(() => URL.revokeObjectURL(href), 60000);
    });

  beamcap.downloadPicture = (chart, format) =>
    withExport(`${chart}.figure`, async (response, fileName) => {
      const figure = await response.json();
      await beamcap.plots.ready;
      const { width, height } = figure.layout;
      const image = await Plotly.toImage(figure, { format, width, height, scale: format === "png" ? 1.5 : 1 });
      save(image, fileName.replace(/figure$/, format));
    });
})();
