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

  // Asks for an export until it is ready. To cancel is to stop asking.
  async function exported(name, body, signal) {
    let response;
    while ((response = await fetch(beamcap.url(`export/${name}`), { method: "POST", body, signal })).status === 202) {
      const { label, fraction } = await response.json();
      beamcap.set("download", { children: `${label}: ${Math.round(100 * fraction)}%` });
    }
    if (!response.ok || !response.headers.has("Content-Disposition")) throw await refusal(response);
    return response;
  }

  const fileName = (response) => decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  const saveFile = async (response) => save(URL.createObjectURL(await response.blob()), fileName(response));

  // Runs a download that Cancel can stop. `work` gets the address, which goes in the body, where no proxy limits its length.
  async function download(work) {
    const stop = new AbortController();
    running.add(stop);
    try {
      await work(await beamcap.settledAddress(), stop.signal);
    } catch (error) {
      if (!stop.signal.aborted) beamcap.edit({ notice: `The download failed. ${error.message}` });
    } finally {
      running.delete(stop);
      if (!running.size) beamcap.set("download", { children: null });
    }
  }

  // Pictures arrive as figures, for dcc.Graph's Plotly to draw. The result is a data URL.
  const drawn = (figure, format, scale) => Plotly.toImage(figure, { format, scale, width: figure.layout.width, height: figure.layout.height });

  const downloadFile = (name) => download(async (address, signal) => saveFile(await exported(name, address, signal)));
  const downloadPicture = (name, format) =>
    download(async (address, signal) => {
      const response = await exported(`${name}.figure`, address, signal);
      save(await drawn(await response.json(), format, format === "png" ? 1.5 : 1), fileName(response).replace(/figure$/, format));
    });

  async function pngFiles(figures, scale) {
    const files = [];
    for (const figure of figures) {
      const text = atob((await drawn(figure, "png", scale)).split(",")[1]);
      files.push(new Blob([Uint8Array.from(text, (letter) => letter.charCodeAt(0))], { type: "image/png" }));
    }
    return files;
  }

  const MOST_PICTURE_BYTES = 1_200_000; // with the address, within the server's limit on a request
  beamcap.savePowerPoint = () =>
    download(async (address, signal) => {
      const figures = await (await exported("slide.charts", address, signal)).json();
      let pictures = await pngFiles(figures, 2);
      if (new Blob(pictures).size > MOST_PICTURE_BYTES) pictures = await pngFiles(figures, 1);
      const form = new FormData();
      form.append("address", address);
      for (const picture of pictures) form.append("pictures", picture, "chart.png");
      await saveFile(await exported("slide.pptx", form, signal));
    });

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
    let warning = "";
    if (document.getElementById("long-link").textContent) warning = "it is long and may not arrive whole. Send the scenario file too.";
    if (document.querySelector('[data-download="study.beamcap"]')) warning = "it works only on this server, which holds its imports. To send it elsewhere, use Export, then Save study.";
    toast(warning ? `Link copied, but ${warning}` : "Link copied");
    setTimeout(toast, warning ? 8000 : 1800, null);
  };

  const closeMenus = (keeps) => document.querySelectorAll(".menu[open]").forEach((menu) => (menu.open = keeps(menu)));
  document.addEventListener("click", ({ target }) => {
    const { dataset: data = {} } = target.closest("button") ?? {};
    closeMenus((menu) => menu.contains(target) && !target.closest("button"));
    if (data.edits) beamcap.edit(JSON.parse(data.edits));
    if (data.action) beamcap[data.action](data);
    if (data.download) downloadFile(data.download);
    if (data.picture) downloadPicture(...data.picture.split("."));
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    closeMenus(() => false);
    if (document.getElementById("stage")) beamcap.edit({ present: "off" });
  });
})();
