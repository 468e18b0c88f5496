// Files from the user. Patterns can be 100 MB, too much for a callback, so they go to the /patterns routes.
(() => {
  const dialog = () => document.getElementById("import");
  let files = [];

  function choose(options, use) {
    const chooser = Object.assign(document.createElement("input"), { type: "file", ...options });
    chooser.onchange = () => use([...chooser.files]);
    chooser.click();
  }

  function openScenario([file]) {
    const reader = new FileReader();
    reader.onload = () => beamcap.edit({ file: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => beamcap.edit({ notice: `${file.name} could not be read.` });
    reader.readAsDataURL(file.slice(0, 1_000_001)); // enough for the server to see that it is too large
  }

  function say(children, { isBusy = false, canConfirm = false } = {}) {
    beamcap.set("import-message", { children, className: isBusy ? "" : "failed" });
    beamcap.set("import-progress", { hidden: !isBusy, value: null });
    beamcap.set("import-confirm", { disabled: !canConfirm });
  }

  // XMLHttpRequest, because fetch does not report an upload's progress.
  function post(path, answers, use) {
    const [body, call, failed] = [new FormData(), new XMLHttpRequest(), (text) => say(text, { canConfirm: path === "patterns" })];
    for (const [name, value] of [...Object.entries(answers), ...files.map((file) => ["files", file])]) if (value != null) body.append(name, value);
    call.open("POST", beamcap.url(path));
    call.setRequestHeader("X-Requested-With", "beamcap");
    call.upload.onprogress = ({ loaded, total }) => beamcap.set("import-progress", { value: String(loaded / total) });
    call.upload.onload = () => say("Reading…", { isBusy: true });
    call.onerror = () => failed("The file could not be sent. Check the connection, and that the file has not changed.");
    call.onload = () => {
      if (call.status === 200) return use(JSON.parse(call.responseText));
      const isOurs = call.getResponseHeader("Content-Type")?.startsWith("text/plain");
      failed(isOurs ? call.responseText : `The server or its proxy refused the upload (${call.status} ${call.statusText}).`);
    };
    dialog().onclose = () => call.abort();
    say("Sending…", { isBusy: true });
    call.send(body);
  }

  function importPattern(chosen) {
    files = chosen.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })); // beam2 before beam10
    beamcap.set("import-described", { data: null });
    if (!dialog().open) dialog().showModal();
    const mostBytes = Number(dialog().dataset.mostBytes);
    if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) return say(`An import may be up to ${mostBytes / 1e6} MB; export a coarser grid or fewer frequencies.`);
    post("patterns/inspect", {}, (data) => (beamcap.set("import-described", { data }), say("", { canConfirm: true })));
  }

  Object.assign(beamcap, {
    openScenario: () => choose({ accept: ".json,.txt" }, openScenario),
    choosePattern: () => choose({ multiple: true }, importPattern),
    closeImport: () => dialog().close(),
    confirmImport(_, sets, pick, level, peak) {
      post("patterns", { sets, pick: sets === "beams" ? null : pick, peak_dbi: level === "relative" || peak ? peak : null }, ({ edits }) => {
        dialog().close();
        const pattern_name = [...files[0].name].slice(0, 60).join("") + (files.length > 1 ? ` and ${files.length - 1} more` : "");
        beamcap.edit({ imported: { ...edits, pattern_name } });
      });
    },
    askDelete: () => beamcap.set("delete-pattern", { displayed: true }),
  });

  document.addEventListener("dragover", (event) => event.preventDefault());
  document.addEventListener("drop", async (event) => {
    const dropped = [...event.dataTransfer.files];
    if (!dropped.length) return;
    event.preventDefault();
    const isScenario = dropped.length === 1 && /^[^!-~]*\{/.test(await dropped[0].slice(0, 200).text());
    (isScenario ? openScenario : importPattern)(dropped);
  });
})();
