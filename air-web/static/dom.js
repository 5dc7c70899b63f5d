// Builds elements from data, and updates them in place. Nothing here parses HTML, so names stay text.

/** @typedef {Node | string | false | null | undefined} Leaf */
/** @typedef {Leaf | Leaf[] | (Leaf | Leaf[])[]} Child */
/** @typedef {(event: any) => unknown} Handler */
/** @typedef {Record<string, string | number | boolean | null | undefined | Handler>} Attributes */

const SVG_TAGS = new Set(["svg", "g", "path", "circle", "rect", "line", "text"]);

/** @type {WeakMap<EventTarget, Record<string, Handler>>} */
const handlers = new WeakMap();

/** @param {Event} event */
function dispatch(event) {
  return event.currentTarget && handlers.get(event.currentTarget)?.[event.type]?.(event);
}

/** @param {Element} element @param {Record<string, Handler>} own */
function listen(element, own) {
  handlers.set(element, own);
  for (const type of Object.keys(own)) element.addEventListener(type, handle);
}

/** A failure in a handler is shown, even if the handler waits. @param {Event} event */
function handle(event) {
  Promise.resolve(dispatch(event)).catch(alert);
}

/** @param {Child[]} children @returns {Node[]} */
function nodes(children) {
  return children.flat(2).flatMap((child) => (child ? [typeof child === "string" ? new Text(child) : child] : []));
}

/**
 * An element, as in `h("p.note", { id: "a" }, "text")`. `onclick` and the like take functions, and a
 * name such as `--share` sets a CSS variable.
 * @param {string} selector a tag, and classes after dots
 * @param {Attributes | null} [attributes]
 * @param {Child[]} children
 * @returns {HTMLElement}
 */
export function h(selector, attributes, ...children) {
  const [tag, ...classes] = selector.split(".");
  const element = /** @type {HTMLElement} */ (
    SVG_TAGS.has(tag) ? document.createElementNS("http://www.w3.org/2000/svg", tag) : document.createElement(tag)
  );
  /** @type {Record<string, Handler>} */
  const own = {};
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (typeof value === "function") own[name.slice(2)] = value;
    else if (name.startsWith("--")) element.style.setProperty(name, String(value));
    else if (name.startsWith("aria-") && typeof value === "boolean") element.setAttribute(name, String(value));
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : String(value));
  }
  if (classes.length) element.classList.add(...classes);
  listen(element, own);
  element.append(...nodes(children));
  return element;
}

/**
 * Makes an element's content like `children`. Elements that stay keep their focus, and clicks on them
 * are not lost, however often a search redraws the page.
 * @param {Element} parent
 * @param {Child[]} children
 */
export function fill(parent, ...children) {
  const wanted = nodes(children);
  const identity = (/** @type {Node} */ node) =>
    node instanceof Element ? `${node.nodeName} ${node.id} ${node.classList[0]}` : node.nodeName;
  const left = wanted.map(identity);
  let old = parent.firstChild;
  for (const node of wanted) {
    while (old && !left.includes(identity(old))) old = remove(old);
    if (old && identity(old) === left[0]) {
      update(old, node);
      old = old.nextSibling;
    } else {
      parent.insertBefore(node, old);
    }
    left.shift();
  }
  while (old) old = remove(old);
}

/** @param {ChildNode} node */
function remove(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

/** @param {Node} old @param {Node} model */
function update(old, model) {
  if (!(old instanceof HTMLElement || old instanceof SVGElement) || !(model instanceof Element)) {
    if (old.nodeValue !== model.nodeValue) old.nodeValue = model.nodeValue;
    return;
  }
  if (old instanceof HTMLInputElement && model instanceof HTMLInputElement) {
    // What its user has typed stays until the value behind it changes.
    const isChanged = old.getAttribute("value") !== model.getAttribute("value");
    if (isChanged && old !== document.activeElement) old.value = model.value;
    old.checked = model.checked;
  }
  for (const name of new Set([...old.getAttributeNames(), ...model.getAttributeNames()])) {
    const value = model.getAttribute(name);
    if (value === old.getAttribute(name)) continue;
    if (name === "style") old.style.cssText = value ?? "";
    else if (value !== null) old.setAttribute(name, value);
    else if (name !== "open") old.removeAttribute(name);
  }
  listen(old, handlers.get(model) ?? {});
  const chosen = model instanceof HTMLSelectElement ? model.value : "";
  fill(old, [...model.childNodes]);
  if (old instanceof HTMLSelectElement && old.value !== chosen) old.value = chosen;
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Tells screen readers. @param {string} message */
export function announce(message) {
  byId("status").textContent = message;
}

/** Shows a failure until it is dismissed, or another takes its place. @param {unknown} failure */
export function alert(failure) {
  const message = failure instanceof Error ? failure.message : String(failure);
  fill(byId("alerts"), h("p", null, h("span", null, message), h("button", { onclick: dismiss }, "Dismiss")));
}

export function dismiss() {
  fill(byId("alerts"));
}

/**
 * A question that must be answered. Escape means no.
 * @param {string} title
 * @param {Child} body
 * @param {[no: string, yes: string]} answers
 * @returns {Promise<boolean>}
 */
export function ask(title, body, [no, yes]) {
  const dialog = /** @type {HTMLDialogElement} */ (h("dialog.card", { "aria-labelledby": "question" }));
  const buttons = [
    h("button", { type: "button", onclick: () => dialog.close() }, no),
    h("button.primary", { value: "yes" }, yes),
  ];
  dialog.append(
    h("form", { method: "dialog" }, h("h2", { id: "question" }, title), body, h("div.buttons", null, buttons)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(dialog.returnValue === "yes");
    });
  });
}

/**
 * A table that scrolls by itself on a narrow screen.
 * @param {string} label
 * @param {Child[]} headings text, or whole cells
 * @param {Child} rows
 */
export function table(label, headings, rows) {
  const cell = (/** @type {Child} */ heading) =>
    heading instanceof HTMLTableCellElement ? heading : h("th", { scope: "col" }, heading);
  const head = h("thead", null, h("tr", null, headings.map(cell)));
  return h(
    "div.scroller",
    { role: "group", "aria-label": label, tabindex: 0 },
    h("table", null, head, h("tbody", null, rows)),
  );
}

/** @param {string} text only screen readers show it */
export function unseen(text) {
  return h("span.unseen", null, text);
}

/**
 * @param {Attributes} attributes
 * @param {string} value
 * @param {string[][]} options each a value and its text
 */
export function select(attributes, value, options) {
  const option = (/** @type {string[]} */ [own, text]) => h("option", { value: own, selected: own === value }, text);
  return h("select", attributes, options.map(option));
}
