// The clipboard, downloads, and buttons that are inside markup or need the click itself.
(() => {
  const save = (href, download) => Object.assign(document.createElement("a"), { href, download }).click();
  // Absolute: fetch refuses a relative address under user:password@host.
  beamcap.url = (path) => location.origin + location.pathname + path;

  const toast = (children) => beamcap.set("toast", { children });
  const running = new Set(); // each download's AbortController

  // beamcap gives its reasons in plain text. Anything else is a proxy's own web page.
  async function refusal(response) {
    const isOurs = response.headers.get("Content-Type")?.startsWith("text/plain");
    return new Error(isOurs ? await response.text() : `The server or its proxy answered with status ${response.status}.`);
  }

  // Pictures arrive as figures, for dcc.Graph's Plotly to draw.
  async function download(name, format) {
    const stop = new AbortController();
    const { signal } = stop;
    running.add(stop);
    const progress = ({ label, fraction }) => beamcap.set("download", { children: `${label}: ${Math.round(100 * fraction)}%` });
    try {
      // The address goes in the body, where no proxy limits its length. To cancel is to stop asking.
      const asking = { method: "POST", body: await beamcap.settledAddress(), signal };
      let response;
      while ((response = await fetch(beamcap.url(`export/${name}`), asking)).status === 202) progress(await response.json());
      if (!response.ok || !response.headers.has("Content-Disposition")) throw await refusal(response);
      const fileName = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
      if (!format) return save(URL.createObjectURL(await response.blob()), fileName);
      const figure = await response.json();
      const size = { width: figure.layout.width, height: figure.layout.height, scale: format === "png" ? 1.5 : 1 };
      save(await Plotly.toImage(figure, { format, ...size }), fileName.replace(/figure$/, format));
    } catch (error) {
      if (!signal.aborted) beamcap.edit({ notice: `The download failed. ${error.message}` });
    } finally {
      running.delete(stop);
      if (!running.size) beamcap.set("download", { children: null });
    }
  }

  beamcap.stopDownload = () => running.forEach((stop) => stop.abort());
  beamcap.copyLink = async () => {
    const link = beamcap.settledAddress().then(beamcap.url);
    try {
      // WebKit forgets the click at the first await, so the item holds the promise.
      await navigator.clipboard.write([new ClipboardItem({ "text/plain": link.then((text) => new Blob([text], { type: "text/plain" })) })]);
    } catch {
      // Over plain HTTP there is no clipboard API.
      const area = Object.assign(document.createElement("textarea"), { value: await link, className: "unseen" });
      document.body.appendChild(area).select();
      const isCopied = document.execCommand("copy");
      area.remove();
      if (!isCopied) return beamcap.edit({ notice: `The browser did not allow copying. The link is ${area.value}` });
    }
    const isLong = document.getElementById("long-link").textContent;
    toast(isLong ? "Link copied, but it is long and may not arrive whole. Send the scenario file too." : "Link copied");
    setTimeout(toast, isLong ? 6000 : 1800, null);
  };

  const closeMenus = (keeps) => document.querySelectorAll(".menu[open]").forEach((menu) => (menu.open = keeps(menu)));
  document.addEventListener("click", ({ target }) => {
    const { dataset: data = {} } = target.closest("button") ?? {};
    closeMenus((menu) => menu.contains(target) && !target.closest("button"));
    if (data.edits) beamcap.edit(JSON.parse(data.edits));
    if (data.action) beamcap[data.action](data);
    if (data.download) download(data.download);
    if (data.picture) download(data.picture.replace(/\w+$/, "figure"), data.picture.split(".").pop());
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    closeMenus(() => false);
    if (document.getElementById("stage")) beamcap.edit({ present: "off" });
  });
})();
