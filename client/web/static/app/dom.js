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

/** @param {import("./label.js").Label} label @returns {Child[]} */
export function labelNodes(label) {
    return label.map((part) => (typeof part === "string" ? part : element("sub", {}, part.sub)));
}

/**
 * Tells the page's other parts.
 * @param {"jobs-changed" | "job-seen" | "theme-changed" | "token-refused"} name @param {unknown} [detail]
 */
export function announce(name, detail) {
    dispatchEvent(new CustomEvent(name, { detail }));
}

/**
 * Like `fill`, but moves as few as it can, so that they keep the focus.
 * @param {Element} parent @param {Element[]} nodes
 */
export function arrange(parent, nodes) {
    for (const child of [...parent.children]) if (!nodes.includes(child)) child.remove();
    nodes.forEach((node, index) => {
        const occupant = parent.children.item(index);
        if (occupant !== node) parent.insertBefore(node, occupant);
    });
}
