// The import dialog. The browser keeps the files and sends them twice: to be described, then to be stored.
window.beamcap ??= {};

(() => {
  const part = (name) => document.getElementById(name ? `import-${name}` : "import");

  function say(text, { isBusy = false, hasFailed = false } = {}) {
    part("message").textContent = text;
    part("message").classList.toggle("failed", hasFailed);
    part("progress").hidden = !isBusy;
    part("confirm").disabled = isBusy || !part("form").childElementCount;
  }

  // XMLHttpRequest, because fetch does not report an upload's progress.
  function post(path, files, answers, use) {
    const body = new FormData();
    for (const [name, value] of Object.entries(answers)) body.append(name, value);
    for (const file of files) body.append("files", file);
    const call = new XMLHttpRequest();
    call.open("POST", beamcap.url(path));
    call.setRequestHeader("X-Requested-With", "beamcap");
    call.upload.onprogress = ({ loaded, total }) => (part("progress").value = loaded / total);
    call.upload.onload = () => {
      say("Reading…", { isBusy: true });
      part("progress").removeAttribute("value");
    };
    call.onerror = () => say("The file could not be sent. Check the connection, and that the file has not changed.", { hasFailed: true });
    call.onload = () => {
      if (call.status === 200) return use(JSON.parse(call.responseText));
      const isOurs = call.getResponseHeader("Content-Type")?.startsWith("text/plain");
      say(isOurs ? call.responseText : `The server or its proxy refused the upload (${call.status} ${call.statusText}).`, { hasFailed: true });
    };
    part().onclose = () => call.abort();
    say("Sending…", { isBusy: true });
    call.send(body);
  }

  function answers() {
    const form = new FormData(part("form"));
    const pick = form.get(`frequency-${form.get("sets") ?? ""}`);
    return {
      ...(form.get("sets") && { sets: form.get("sets") }),
      ...(pick && { pick }),
      ...(form.get("level") === "relative" && { peak_dbi: form.get("peak_dbi") }),
    };
  }

  function adopt(edits, files) {
    part().close();
    const others = files.length > 1 ? ` and ${files.length - 1} more` : "";
    edits.pattern_name = [...files[0].name].slice(0, 60).join("") + others;
    beamcap.state.edit({ ...edits, designs: [...new Set([...beamcap.state.values().designs, "imported"])] });
  }

  beamcap.importPattern = (files) => {
    files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true })); // beam2 before beam10
    const confirm = (event) => {
      event.preventDefault();
      post("patterns", files, answers(), ({ edits }) => adopt(edits, files));
    };
    part("confirm").onclick = part("form").onsubmit = confirm;
    part("cancel").onclick = () => part().close();
    // Typing a peak gain, or picking a frequency, also picks the answer that it belongs to.
    part("form").oninput = ({ target }) => target.closest("label")?.querySelector("[type=radio]")?.click();
    part("form").replaceChildren();
    if (!part().open) part().showModal();
    const mostBytes = Number(part().dataset.mostBytes);
    if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) {
      return say(`An import may be up to ${mostBytes / 1e6} MB; export a coarser grid or fewer frequencies.`, { hasFailed: true });
    }
    post("patterns/inspect", files, {}, ({ html }) => {
      part("form").innerHTML = html;
      say("");
    });
  };

  beamcap.deletePattern = async () => {
    if (!confirm("Delete this pattern from the server? Every link to it will ask for the file again.")) return;
    const { pattern, designs } = beamcap.state.values();
    try {
      const response = await fetch(beamcap.url(`patterns/${pattern}`), { method: "DELETE", headers: { "X-Requested-With": "beamcap" } });
      if (!response.ok) throw new Error(await response.text());
    } catch (error) {
      return beamcap.screen.notify([`The pattern was not deleted. ${error.message}`]);
    }
    const others = designs.filter((design) => design !== "imported");
    beamcap.state.edit({ pattern: "", designs: others.length ? others : ["tapered"] });
  };
})();
