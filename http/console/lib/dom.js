// Builds the page from elements and text nodes alone, so that no string can become markup.

/** @typedef {(event: any) => unknown} Listener */
/** @typedef {Record<string, string | number | boolean | null | undefined | Listener>} Attributes */

/** @param {Element} parent @param {Child} child */
function append(parent, child) {
  if (Array.isArray(child)) child.forEach((one) => append(parent, one));
  else if (child instanceof Node) parent.append(child);
  else if (child !== false && child != null) parent.append(String(child));
}

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {Child} children */
function furnish(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice('on'.length), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? '' : String(value));
  }
  append(element, children);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  return furnish(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  return furnish(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
}

/**
 * Focuses the element with that `data-key`, or its neighbour if it is disabled, as on a pager's last page.
 * @param {Element} parent @param {string} key
 */
function focusByKey(parent, key) {
  const heir = parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
  const target = heir?.matches(':disabled') ? heir.parentElement?.querySelector(':enabled') : heir;
  /** @type {HTMLElement | null | undefined} */ (target)?.focus({ preventScroll: true });
}

/** Gives a function that takes the focus back to where it is now, even if that part has been redrawn. */
export function markFocus() {
  const focused = /** @type {HTMLElement} */ (document.activeElement ?? document.body);
  const scope = focused.closest('section, main');
  return () => {
    if (focused.isConnected) focused.focus({ preventScroll: true });
    else if (scope && focused.dataset.key) focusByKey(scope, focused.dataset.key);
  };
}

/**
 * Replaces an element's content. The keyboard's focus moves to the new element with the same `data-key`.
 * @param {Element} parent @param {Child[]} children
 */
export function fill(parent, ...children) {
  const focused = document.activeElement;
  const key = parent.contains(focused) && focused?.getAttribute('data-key');
  parent.replaceChildren();
  append(parent, children);
  if (key) focusByKey(parent, key);
}

/**
 * Scrolls `pane`, and nothing around it, until `element` is in view.
 * @param {Element} pane @param {Element} element
 */
export function reveal(pane, element) {
  const [outer, inner] = [pane.getBoundingClientRect(), element.getBoundingClientRect()];
  // The pane may hang below the window.
  const height = outer.top < innerHeight ? Math.min(outer.height, innerHeight - outer.top) : outer.height;
  if (inner.top < outer.top || inner.bottom > outer.top + height) {
    pane.scrollTop += inner.top - outer.top - Math.max(height - inner.height, 0) / 2;
  }
  if (inner.left < outer.left || inner.right > outer.right) {
    pane.scrollLeft += inner.left - outer.left - outer.width / 4;
  }
}
