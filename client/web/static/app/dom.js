/** Building the page. Strings only ever become text nodes, so nothing that a user wrote can turn into markup. */

/** @typedef {Node | string | null | undefined | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} [attributes]
 *     A function under `onNAME` listens to that event.
 * @param {...Child} children
 */
export function element(tag, attributes = {}, ...children) {
    const node = document.createElement(tag);
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value === "function") node.addEventListener(name.slice(2), value);
        else if (value !== undefined && value !== false) node.setAttribute(name, value === true ? "" : String(value));
    }
    fill(node, ...children);
    return node;
}

/** Replaces the children of `node`, leaving out absent ones. @param {Element} node @param {...Child} children */
export function fill(node, ...children) {
    node.replaceChildren(...children.filter((child) => typeof child === "string" || child instanceof Node));
}

/** Leaves equal text alone, which keeps a selection in it. @param {Element} node @param {string} text */
export function setText(node, text) {
    if (node.textContent !== text) node.textContent = text;
}

/** @param {string} id */
export function byId(id) {
    return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** The value of a colour of the current theme. @param {string} name */
export function themeColour(name) {
    return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/** @param {string} text @returns {Child[]} The text, with "P_xy" set as a subscript. */
export function withSubscripts(text) {
    return text.split(/_([a-z]+)/).map((part, index) => (index % 2 ? element("sub", {}, part) : part));
}
