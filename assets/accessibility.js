// What the keyboard and screen readers need, and Dash's components take no property for.
(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const groupLabel = (element) => element.closest("[role=group]")?.ariaLabel;

  function nameControls() {
    // dcc.Slider takes no label. Its group has one, which the thumb repeats.
    for (const thumb of all("[role=slider]:not([aria-label])")) thumb.ariaLabel = groupLabel(thumb);
    // dcc.RadioItems and dcc.Checklist call themselves list boxes, which hides the real inputs within them.
    for (const list of all(":is(.dash-radioitems, .dash-checklist)")) {
      if (list.role === "listbox") list.removeAttribute("role");
      for (const label of all("label:is([role], [aria-selected])", list)) label.role = label.ariaSelected = null;
    }
    // A table or an equation that is wider than the window must scroll by the keyboard too.
    for (const box of all(".scrolls, [id^=equation-]")) {
      if (box.scrollWidth > box.clientWidth) box.tabIndex = 0;
      else box.removeAttribute("tabindex");
    }
  }

  // A button such as Remove is redrawn, or goes, with what it changes. Its focus passes to the nearest like it.
  let focused;
  addEventListener("pointerdown", () => (focused = null), true);
  addEventListener("focusin", (event) => (focused = event.target.matches("button") ? event.composedPath() : null));

  function keepFocus() {
    if (!focused || focused[0].isConnected || document.activeElement !== document.body) return;
    const [lost, ...ancestors] = focused;
    for (const ancestor of ancestors.filter((each) => each.isConnected)) {
      const buttons = all("button", ancestor).filter((each) => each.offsetParent);
      const alike = buttons.filter((each) => each.textContent === lost.textContent);
      const same = buttons.find((each) => (lost.id ? each.id === lost.id : each.outerHTML === lost.outerHTML));
      const next = same ?? alike.at(-1) ?? buttons.at(-1);
      if (next) return next.focus({ preventScroll: true });
    }
  }

  // At most a few times a second, since a moving slider changes the page all the time.
  let timer;
  const mendSoon = () => (timer ??= setTimeout(() => ((timer = null), nameControls(), keepFocus()), 150));
  new MutationObserver(mendSoon).observe(document, { subtree: true, childList: true, attributeFilter: ["aria-selected"] });
  addEventListener("resize", mendSoon);
})();
