// What buttons and clicks on figures do. A button says so in a data attribute.
window.beamcap ??= {};

// From the origin, because fetch refuses a relative address on a page opened as user:password@host.
beamcap.url = (path) => location.origin + JSON.parse(document.getElementById("_dash-config").textContent).requests_pathname_prefix + path;

beamcap.chooseFiles = (options, use) => {
  const chooser = Object.assign(document.createElement("input"), { type: "file", ...options });
  chooser.onchange = () => use([...chooser.files]);
  chooser.click();
};

beamcap.actions = {
  choosePattern: () => beamcap.chooseFiles({ multiple: true }, beamcap.importPattern),
  deletePattern: () => beamcap.deletePattern(),
  pin: () => beamcap.state.pin(),
  cancel: () => beamcap.screen.cancel?.(),
  openScenario: () => beamcap.chooseFiles({ accept: ".json,.txt" }, ([file]) => beamcap.openScenarioFile(file)),

  async copyLink() {
    const link = location.origin + location.pathname + (await beamcap.state.settledAddress());
    try {
      await navigator.clipboard.writeText(link);
    } catch {
      // Over plain HTTP there is no clipboard API.
      const area = Object.assign(document.createElement("textarea"), { value: link, className: "unseen" });
      document.body.append(area);
      area.select();
      const isCopied = document.execCommand("copy");
      area.remove();
      if (!isCopied) return beamcap.screen.notify([`The browser did not allow copying. The link is ${link}`]);
    }
    beamcap.screen.showStatus("link", { label: "Link copied" });
    setTimeout(() => beamcap.screen.showStatus("link", null), 1800);
  },
};

beamcap.openScenarioFile = (file) => {
  const reader = new FileReader();
  reader.onload = () => beamcap.state.openFile(reader.result.split(",")[1] ?? "");
  reader.onerror = () => beamcap.screen.notify([`${file.name} could not be read.`]);
  reader.readAsDataURL(file.slice(0, 1_000_001)); // enough for the server to see that it is too large
};

(() => {
  function reveal(name) {
    const control = document.getElementById(`${name}-box`) ?? document.getElementById(name);
    const field = control.closest(".field");
    control.closest("details")?.setAttribute("open", "");
    field.scrollIntoView({ block: "center" });
    (control.querySelector("input:checked") ?? control).focus();
    field.animate({ background: ["#ffe9b8", "transparent"] }, 1800);
  }

  function selectCell(point, { radii, rings }, beams) {
    const ring = radii.slice(1, -1).filter((radius) => radius < Math.hypot(point.x, point.y)).length;
    const within = Math.round((Math.atan2(point.y, point.x) / (2 * Math.PI) + 1) * rings[ring]) % rings[ring];
    const cell = rings.slice(0, ring).reduce((sum, count) => sum + count, within);
    const turn = rings[ring] > 1 ? { azimuth_deg: Number(((360 * within) / rings[ring]).toFixed(1)) } : {};
    return { beam: beams[cell], ...turn };
  }

  beamcap.onPoint = (point, layout) => {
    const { meta } = point.data;
    const rounded = (axis) => [meta[axis], Number(point[axis].toFixed(2))];
    if (meta?.beams) beamcap.state.edit(selectCell(point, layout.meta, meta.beams));
    else if (meta) beamcap.state.edit(Object.fromEntries(Object.keys(meta).map(rounded)));
    else if (point.customdata) beamcap.state.edit(point.customdata);
  };

  document.addEventListener("click", (event) => {
    const button = event.target.closest("button");
    for (const menu of document.querySelectorAll(".menu[open]")) if (button || !menu.contains(event.target)) menu.open = false;
    const data = button?.dataset ?? {};
    if (data.edits) beamcap.state.edit(JSON.parse(data.edits));
    if (data.action) beamcap.actions[data.action]();
    if (data.reveal) reveal(data.reveal);
    if (data.download) beamcap.download(data.download);
    if (data.picture) beamcap.downloadPicture(...data.picture.split("."));
  });

  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    for (const menu of document.querySelectorAll(".menu[open]")) menu.open = false;
    if (beamcap.state.values().present === "on") beamcap.state.edit({ present: "off" });
  });

  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", async (event) => {
    const files = [...event.dataTransfer.files];
    if (!files.length) return;
    event.preventDefault();
    const isScenario = files.length === 1 && /^[^!-~]*\{/.test(await files[0].slice(0, 200).text());
    if (isScenario) beamcap.openScenarioFile(files[0]);
    else beamcap.importPattern(files);
  });
})();
