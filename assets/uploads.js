// Choosing, dropping and posting files. A pattern can be 100 MB, too much for a callback.
(() => {
  const dialog = () => document.getElementById("import");
  const tell = (data) => beamcap.set("import-upload", { data });
  let call;

  function choose(options, use) {
    const chooser = Object.assign(document.createElement("input"), { type: "file", ...options });
    chooser.onchange = () => use([...chooser.files]);
    chooser.click();
  }

  function openScenario([file]) {
    const reader = new FileReader();
    reader.onload = () => beamcap.edit({ file: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => beamcap.edit({ notice: `${file.name} could not be read.` });
    reader.readAsDataURL(file.slice(0, 1_000_001)); // the server refuses more
  }

  function openImport(data) {
    if (!data) return;
    dialog().showModal();
    dialog().onclose = () => {
      call?.abort();
      tell(null);
      beamcap.set("import-reopen", { data: null });
    };
  }

  async function postPattern(files) {
    const body = new FormData();
    for (const file of files) body.append("files", file);
    call?.abort();
    const { signal } = (call = new AbortController());
    openImport(files);
    tell({});
    try {
      const headers = { "X-Requested-With": "beamcap" };
      const reply = await fetch(beamcap.url("patterns/stage"), { method: "POST", body, headers, signal });
      tell({ status: reply.status, text: (await reply.text()).slice(0, 1000) });
    } catch {
      if (!signal.aborted) tell({ status: 0 });
    }
  }

  Object.assign(beamcap, {
    openScenario: () => choose({ accept: ".json,.txt" }, openScenario),
    choosePattern: () => choose({ multiple: true }, postPattern),
    askDelete: () => beamcap.set("delete-pattern", { displayed: true }),
    describePattern: ({ pattern }) => beamcap.set("import-reopen", { data: { pattern } }),
    closeImport: () => dialog().close(),
    finishImport: (step) => (dialog().close(), beamcap.edit(step)),
    openImport,
  });

  document.ondragover = (event) => event.preventDefault();
  document.ondrop = async (event) => {
    const files = [...event.dataTransfer.files];
    if (!files.length) return;
    event.preventDefault();
    const isJson = files.length === 1 && /^[^!-~]*\{/.test(await files[0].slice(0, 200).text());
    (isJson ? openScenario : postPattern)(files);
  };
})();
