// Choosing, dropping and posting files. An import can be hundreds of MB, too much for a callback.
(() => {
  const dialog = () => document.getElementById("import");
  const tell = (data) => beamcap.set("import-upload", { data });
  const head = (file) => file.slice(0, 2000).text();
  let call, patternToken, demand;

  function choose(options, use) {
    const chooser = Object.assign(document.createElement("input"), { type: "file", ...options });
    chooser.onchange = () => use([...chooser.files]);
    chooser.click();
  }

  function post(route, files, answers = {}, signal = null) {
    const body = new FormData();
    for (const file of files) body.append("files", file);
    for (const [name, value] of Object.entries(answers)) body.append(name, value);
    const headers = { "X-Requested-With": "beamcap" };
    return fetch(beamcap.url(`patterns/${route}`), { method: "POST", body, headers, signal });
  }

  function readScenario(blob, name) {
    const reader = new FileReader();
    reader.onload = () => beamcap.edit({ file: reader.result.split(",")[1] ?? "" });
    reader.onerror = () => beamcap.edit({ notice: `${name} could not be read.` });
    reader.readAsDataURL(blob.slice(0, 1_000_001)); // the server refuses more
  }

  // A study file is a ZIP archive. The server stores its imports, and answers with its scenario file.
  async function openScenario([file]) {
    try {
      if (!(await head(file)).startsWith("PK\x03\x04")) return readScenario(file, file.name);
      const reply = await post("study", [file]);
      if (reply.ok) return readScenario(await reply.blob(), file.name);
      const isOurs = reply.headers.get("Content-Type")?.startsWith("text/plain"); // a proxy answers with a web page
      beamcap.edit({ notice: isOurs ? await reply.text() : `${file.name} was refused (status ${reply.status}).` });
    } catch {
      beamcap.edit({ notice: `${file.name} could not be read, or sent to the server.` });
    }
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

  // Shows the dialog while files are on their way, and then gives it the server's reply, as `accepted` reads it.
  async function upload(route, files, answers, accepted) {
    const about = { is_demand: route === "demand" };
    call?.abort();
    const { signal } = (call = new AbortController());
    openImport(files);
    tell(about);
    try {
      const reply = await post(route, files, answers, signal);
      const text = await reply.text();
      tell({ ...about, status: reply.status, ...(reply.ok ? accepted(text) : { text: text.slice(0, 1000) }) });
    } catch {
      if (!signal.aborted) tell({ ...about, status: 0 });
    }
  }

  const postPattern = (files) => upload("stage", files, {}, (text) => ({ text: (patternToken = text) }));

  function postDemand([file], answers = {}) {
    demand = { file, answers };
    upload("demand", [file], answers, (text) => ({ demand: JSON.parse(text) }));
  }

  Object.assign(beamcap, {
    openScenario: () => choose({ accept: ".json,.txt,.beamcap,.zip" }, openScenario),
    choosePattern: () => choose({ multiple: true }, postPattern),
    chooseSheet: ({ value }) => tell({ status: 200, text: patternToken, sheet: value }),
    chooseDemand: () => choose({}, postDemand),
    answerDemand: ({ answer, value }) => postDemand([demand.file], { ...demand.answers, [answer]: value }),
    askDelete: () => beamcap.set("delete-pattern", { displayed: true }),
    askDeleteDemand: () => beamcap.set("delete-demand", { displayed: true }),
    describePattern: ({ pattern }) => beamcap.set("import-reopen", { data: { pattern } }),
    describeDemand: ({ demand }) => beamcap.set("import-reopen", { data: { demand } }),
    closeImport: () => dialog().close(),
    finishImport: (step) => (dialog().close(), beamcap.edit(step)),
    openImport,
  });

  async function useFor([file, ...others]) {
    if (others.length) return postPattern;
    const [name, text] = [file.name.toLowerCase(), await head(file)];
    const isGeoJson = /"(features|coordinates|FeatureCollection)"/.test(text);
    if (isGeoJson || /\.(tiff?|geojson|gz)$/.test(name) || /^\W*ncols\s/i.test(text)) return postDemand;
    if (name.endsWith(".beamcap") || /^[^!-~]*\{/.test(text)) return openScenario;
    // A table may be either, so the open tab decides.
    const isOnMarket = document.getElementById("page").dataset.tab === "market";
    const isTable = /\.(csv|tsv|txt|xlsx)$/.test(name) && !/theta|\bgain|dbi/i.test(text);
    return isOnMarket && isTable ? postDemand : postPattern;
  }

  document.ondragover = (event) => event.preventDefault();
  document.ondrop = async (event) => {
    const files = [...event.dataTransfer.files];
    if (!files.length) return;
    event.preventDefault();
    (await useFor(files))(files);
  };
})();
