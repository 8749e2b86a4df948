// Sends widgets' events to the server, and applies the updates that come back.
(() => {
  "use strict";
  if (window.seh) return;

  const PAGE = "[data-seh-page]";
  const WIDGET = "[data-seh-widget]";
  const CONTROLS = "input, textarea, select";
  const functions = new Map();
  window.seh = { register: (name, callback) => void functions.set(name, callback) };

  // On a form, a field named `remove` or `after` hides the method of that name.
  const invoke = (element, method, ...values) => Element.prototype[method].apply(element, values);

  // Form controls

  const isTicked = (control) => control.type === "checkbox" || control.type === "radio";
  const isEditable = (control) => !["hidden", "submit", "button", "reset", "image"].includes(control.type);

  // What a control holds now, and what the server last said it holds, in comparable form.
  function current(control) {
    if (control.options) return JSON.stringify([...control.selectedOptions].map((option) => option.value));
    return isTicked(control) ? control.checked : control.value;
  }

  function served(control) {
    const scratch = document.createElement("form");
    const copy = scratch.appendChild(control.cloneNode(true));
    HTMLFormElement.prototype.reset.call(scratch);
    return current(copy);
  }

  function assign(control, value) {
    if (current(control) === value) return;
    if (control.options) for (const option of control.options) option.selected = JSON.parse(value).includes(option.value);
    else if (isTicked(control)) control.checked = value;
    else if (control.type !== "file" || !value) control.value = value;
  }

  // Names the controls under `root` in a way that outlasts their elements.
  function named(root) {
    const controls = new Map();
    for (const control of [...root.querySelectorAll(CONTROLS)].filter(isEditable)) {
      const widget = control.closest(WIDGET)?.getAttribute("data-seh-widget");
      let name = JSON.stringify([widget, control.form?.getAttribute("action"), control.id, control.name, isTicked(control) && control.value]);
      while (controls.has(name)) name += "+";
      controls.set(name, control);
    }
    return controls;
  }

  // Runs `change` on `element`. Its controls then hold the server's values, but for edits that the
  // server has not seen. `sent` has the values that it saw.
  function keepingEdits(page, element, sent, change) {
    const before = new Map();
    const untouched = new Set();
    for (const [name, control] of named(page)) {
      if (!invoke(element, "contains", control)) {
        untouched.add(control);
        continue;
      }
      const [value, was] = [current(control), served(control)];
      const focused = control === document.activeElement;
      const caret = [control.selectionStart, control.selectionEnd, control.selectionDirection];
      before.set(name, { value, was, focused, caret, edited: value !== (sent.get(name) ?? was) });
    }
    change();
    for (const [name, control] of named(page)) {
      if (untouched.has(control)) continue;
      const old = before.get(name);
      const now = served(control);
      const keep = old?.edited && (old.focused || sent.has(name) || now === old.was);
      assign(control, keep ? old.value : now);
      if (!keep && sent.has(name)) sent.set(name, now);
      if (old?.focused && control !== document.activeElement) {
        control.focus({ preventScroll: true });
        if (old.caret[0] != null && control.selectionStart != null) control.setSelectionRange(...old.caret);
      }
    }
  }

  // Morphing: elements are changed in place, so a click that has begun on one still lands.

  const identity = (node) => node.nodeType === Node.ELEMENT_NODE
    ? [node.tagName, ...["id", "name", "type", "action", "data-seh-page"].map((name) => node.getAttribute(name))].join()
    : node.nodeType;

  function morph(old, next) {
    if (old.nodeType !== Node.ELEMENT_NODE) {
      if (old.data !== next.data) old.data = next.data;
      return;
    }
    for (const name of old.getAttributeNames()) if (!next.hasAttribute(name)) old.removeAttribute(name);
    for (const name of next.getAttributeNames()) {
      if (old.getAttribute(name) !== next.getAttribute(name)) old.setAttributeNode(next.getAttributeNode(name).cloneNode());
    }
    if (old instanceof HTMLTemplateElement) morphChildren(old.content, next.content);
    else morphChildren(old, next);
  }

  function morphChildren(parent, next) {
    const spare = new Map();
    for (const child of parent.childNodes) {
      const key = identity(child);
      if (!spare.has(key)) spare.set(key, []);
      spare.get(key).push(child);
    }
    const pairs = [...next.childNodes].map((child) => [spare.get(identity(child))?.shift(), child]);
    for (const unused of [...spare.values()].flat()) parent.removeChild(unused);
    let place = parent.firstChild;
    for (const [old, child] of pairs) {
      if (old === place) place = place.nextSibling;
      else parent.insertBefore(old ?? child, place);
      if (old) morph(old, child);
    }
  }

  // Updates

  // Parses `html` as content of `parent`, as rows and SVG need. Scripts in it do not run.
  function parse(html, parent) {
    const inSvg = parent instanceof SVGElement && parent.localName !== "foreignObject";
    const template = document.createElement("template");
    template.innerHTML = inSvg ? `<svg>${html}</svg>` : html;
    if (inSvg) template.content.replaceChildren(...template.content.firstChild.childNodes);
    return template.content;
  }

  const classes = (text) => text.split(/\s+/).filter(Boolean);

  // Once an input has been edited, it no longer follows its attributes by itself.
  function showAttribute(element, name) {
    if (element instanceof HTMLInputElement && name === (isTicked(element) ? "checked" : "value")) assign(element, served(element));
  }

  const changes = {
    replace(element, html) {
      const next = parse(html, element.parentNode);
      if (next.childNodes.length === 1 && identity(next.firstChild) === identity(element)) morph(element, next.firstChild);
      else element.replaceWith(next);
    },
    inner: (element, html) => morphChildren(element, parse(html, element)),
    text: (element, text) => (element.textContent = text),
    append: (element, html) => invoke(element, "append", parse(html, element)),
    prepend: (element, html) => invoke(element, "prepend", parse(html, element)),
    before: (element, html) => invoke(element, "before", parse(html, element.parentNode)),
    after: (element, html) => invoke(element, "after", parse(html, element.parentNode)),
    wrap(element, html) {
      let inside = parse(html, element.parentNode).firstElementChild;
      if (!inside) return;
      invoke(element, "before", inside);
      while (inside.firstElementChild) inside = inside.firstElementChild;
      inside.appendChild(element);
    },
    unwrap(element, _, done) {
      const parent = element.parentNode;
      if (done.has(element) || invoke(parent, "matches", `${WIDGET}, ${PAGE}`)) return;
      for (const sibling of parent.childNodes) done.add(sibling);
      parent.replaceWith(...parent.childNodes);
    },
    empty: (element) => element.replaceChildren(),
    remove: (element) => invoke(element, "remove"),
    addClass: (element, text) => element.classList.add(...classes(text)),
    removeClass: (element, text) => element.classList.remove(...classes(text)),
    toggleClass: (element, text) => classes(text).forEach((name) => element.classList.toggle(name)),
    setAttribute(element, [name, value]) {
      element.setAttribute(name, value);
      showAttribute(element, name);
    },
    removeAttribute(element, name) {
      element.removeAttribute(name);
      showAttribute(element, name);
    },
  };

  function widgetIn(page, id) {
    const matches = page.querySelectorAll(`[data-seh-widget="${CSS.escape(id)}"]`);
    return [...matches].find((widget) => widget.closest(PAGE) === page);
  }

  function apply(page, { widget, selector, change: { op, value } }, sent) {
    if (op === "redirect") return location.assign(value);
    if (op === "pushQuery") return pushQuery(page, value);
    const root = widgetIn(page, widget);
    const elements = !root ? [] : selector ? [...root.querySelectorAll(selector)] : [root];
    if (op === "call") {
      const [name, values] = value;
      if (!functions.has(name)) throw new Error(`The page has not registered the function "${name}".`);
      return functions.get(name).apply(elements[0], values);
    }
    const done = new Set();
    for (const element of elements) {
      if (!element.isConnected) continue;
      const change = () => changes[op](element, value, done);
      if (!["replace", "inner", "wrap", "unwrap"].includes(op)) change();
      else keepingEdits(page, element, op === "replace" || op === "inner" ? sent : new Map(), change);
    }
  }

  // Requests

  // One request at a time for each page, so that responses apply in the order of the events.
  const queues = new WeakMap();
  const enqueue = (page, job) => queues.set(page, (queues.get(page) ?? Promise.resolve()).then(job).catch(reportError));

  function showError(page, origin, message) {
    const event = new CustomEvent("seh:error", { bubbles: true, cancelable: true, detail: { message } });
    if (!page.dispatchEvent(event)) return;
    const note = Object.assign(document.createElement("p"), { className: "seh-error", textContent: message });
    note.setAttribute("role", "alert");
    (origin?.isConnected ? origin : page).append(note);
  }

  async function post(page, origin, url, body, sent) {
    for (const note of page.querySelectorAll(".seh-error")) note.remove();
    const uploaded = body instanceof FormData ? [...body.values()].reduce((sum, value) => sum + (value.size ?? 0), 0) : 0;
    if (uploaded > Number(page.dataset.sehUploadBytes)) return showError(page, origin, page.dataset.sehUploadRefusal);

    let response, reply;
    origin?.setAttribute("aria-busy", "true");
    try {
      response = await fetch(url, { method: "POST", body, headers: { accept: "application/json" } });
      reply = await response.json().catch(() => ({ error: `The server could not do that (${response.status}).` }));
    } catch {
      return showError(page, origin, "The server cannot be reached. Please try again.");
    } finally {
      origin?.removeAttribute("aria-busy");
    }
    // Middleware answered, say with a login page. The app's own page knows best where to go.
    if (response.status === 410 || response.redirected) return location.reload();

    for (const update of reply.updates ?? []) {
      try {
        apply(page, update, response.ok ? sent : new Map());
      } catch (error) {
        reportError(error);
      }
    }
    if (reply.error) showError(page, origin, reply.error);
    page.dispatchEvent(new CustomEvent("seh:updated", { bubbles: true }));
  }

  // The page that `url` sends an event to, if it does.
  function pageFor(url) {
    return [...document.querySelectorAll(PAGE)].find((page) => url?.startsWith(`${page.dataset.sehPage}/`));
  }

  document.addEventListener("submit", (event) => {
    const { target: form, submitter } = event;
    const url = submitter?.getAttribute("formaction") ?? form.getAttribute("action");
    const page = pageFor(url);
    if (!page || event.defaultPrevented) return;
    event.preventDefault();
    const data = new FormData(form, submitter);
    const multipart = [...data.values()].some((value) => value instanceof File);
    const sent = new Map([...named(page)].filter(([, control]) => control.form === form).map(([name, control]) => [name, current(control)]));
    const origin = invoke(submitter ?? form, "closest", WIDGET);
    enqueue(page, () => post(page, origin, url, multipart ? data : new URLSearchParams(data), sent));
  });

  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element ? invoke(event.target, "closest", "[data-seh-event]") : null;
    const url = link?.getAttribute("data-seh-event");
    const page = pageFor(url);
    const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
    if (!page || event.defaultPrevented || opensElsewhere) return;
    event.preventDefault();
    const origin = link.closest(WIDGET);
    enqueue(page, () => post(page, origin, url, null, new Map()));
  });

  // History

  // The query that the server has for each page, where that is no longer the one it was loaded with.
  const queries = new WeakMap();
  const loadedWith = location.search;

  function followUrl() {
    for (const page of document.querySelectorAll(PAGE)) {
      enqueue(page, () => {
        if ((queries.get(page) ?? loadedWith) === location.search) return;
        queries.set(page, location.search);
        return post(page, null, page.dataset.sehPage + location.search, null, new Map());
      });
    }
  }

  function pushQuery(page, query) {
    const url = new URL(location);
    url.search = query;
    if (url.search !== location.search) history.pushState(null, "", url);
    queries.set(page, location.search);
    followUrl();
  }

  addEventListener("popstate", followUrl);
})();
