/** Controls that more than one view uses. */
import { element, fill } from "./dom.js";
import { textOf } from "./format.js";

/** @typedef {import("./dom.js").Child} Child */

const TOAST_MS = 6000;

/** @param {string} label @param {(event: MouseEvent) => unknown} onclick @param {string} [look] */
export function button(label, onclick, look) {
    return element("button", { type: "button", class: look, onclick }, label);
}

/** @param {string} title @param {...Child} children */
export function card(title, ...children) {
    return element("section", { "class": "card", "aria-label": title }, element("h2", {}, title), ...children);
}

/** @param {"error" | "warning" | "info"} kind @param {...Child} children */
export function notice(kind, ...children) {
    return element("div", { class: `notice ${kind}`, role: kind === "error" ? "alert" : "note" }, ...children);
}

/** @param {string} title @param {...Child} children */
export function placeholder(title, ...children) {
    return element("div", { class: "placeholder" }, element("strong", {}, title), element("p", {}, ...children));
}

/** @param {[string, string][]} rows */
export function facts(rows) {
    const pairs = rows.map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, value)));
    return element("dl", { class: "facts" }, ...pairs);
}

/** Large numbers with their names. @param {[string, string][]} rows */
export function figures(rows) {
    const list = facts(rows);
    list.className = "figures";
    return list;
}

/** @param {string} label @param {[string, string][]} options Values and names. @param {() => void} onchange */
export function select(label, options, onchange) {
    const children = options.map(([value, name]) => element("option", { value }, name));
    return element("select", { "aria-label": label, onchange }, ...children);
}

/** @param {string[]} names @returns {[string, string][]} */
export function asOptions(names) {
    return names.map((name) => [name, name]);
}

let switchCount = 0;

/** A row of radio buttons; the first starts chosen. */
export class Switch {
    /** @param {string} label @param {[string, string][]} options Values and names. @param {() => void} onchange */
    constructor(label, options, onchange) {
        const name = `switch-${switchCount++}`;
        this.inputs = options.map(([value], index) => element("input", {
            type: "radio", name, value, checked: index === 0, onchange,
        }));
        const labels = options.map(([, text], index) => element("label", {}, this.inputs[index], text));
        this.node = element("div", { "class": "switch", "role": "radiogroup", "aria-label": label }, ...labels);
    }

    get value() {
        return this.inputs.find((input) => input.checked)?.value ?? "";
    }

    set value(value) {
        for (const input of this.inputs) input.checked = input.value === value;
    }
}

/** @param {string} label @param {(files: File[]) => Promise<unknown>} take @param {string} [look] */
export function fileButton(label, take, look) {
    const input = element("input", { type: "file", multiple: true, hidden: true });
    const node = element("span", {}, button(label, () => input.click(), look), input);
    input.addEventListener("change", () => {
        take([...input.files ?? []]).catch((error) => toast(node, messageOf(error), "error"));
        input.value = ""; // or the same file, saved again, would raise no event
    });
    return node;
}

/** @param {HTMLElement} node @param {(files: File[]) => Promise<unknown>} take */
export function acceptDrops(node, take) {
    node.addEventListener("dragover", (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        event.preventDefault();
        node.classList.add("dropping");
    });
    node.addEventListener("dragleave", () => node.classList.remove("dropping"));
    node.addEventListener("drop", (event) => {
        node.classList.remove("dropping");
        if (!event.dataTransfer?.files.length) return;
        event.preventDefault();
        take([...event.dataTransfer.files]).catch((error) => toast(node, messageOf(error), "error"));
    });
}

/** With a capital, unless it starts with a symbol or a name. @param {unknown} error */
export function messageOf(error) {
    return textOf(error).replace(/^(a|[a-z]{2,}) /, (word) => word[0].toUpperCase() + word.slice(1));
}

/** @param {unknown} error @param {() => unknown} retry */
export function failure(error, retry) {
    return notice("error", `${messageOf(error)} `, button("Try again", retry, "small"));
}

/**
 * @param {Node} source What it is about. An embedded view has a place of its own for toasts.
 * @param {string} text @param {"error" | "info"} [kind]
 */
export function toast(source, text, kind = "info") {
    const root = source.getRootNode();
    const node = notice(kind, text);
    (root instanceof ShadowRoot ? root : document).getElementById("toasts")?.replaceChildren(node);
    setTimeout(() => node.remove(), TOAST_MS);
}

/**
 * A button that is busy while its action runs, and shows the action's failure.
 * @param {string} label @param {() => Promise<unknown>} action @param {string} [look]
 */
export function actionButton(label, action, look) {
    const node = button(label, async () => {
        if (node.hasAttribute("aria-busy")) return;
        node.setAttribute("aria-busy", "true");
        await action().catch((error) => toast(node, messageOf(error), "error"));
        node.removeAttribute("aria-busy");
    }, look);
    return node;
}

/** @param {string} question @param {string} detail @param {string} action @returns {Promise<boolean>} */
export function confirmed(question, detail, action) {
    const dialog = element("dialog", { "aria-label": question });
    fill(dialog, element("h2", {}, question), element("p", {}, detail), element("div", { class: "row end" },
        button("Keep", () => dialog.close()), button(action, () => dialog.close("yes"), "danger")));
    document.body.append(dialog);
    dialog.showModal();
    addEventListener("hashchange", () => dialog.close(), { once: true });
    return new Promise((resolve) => dialog.addEventListener("close", () => {
        dialog.remove();
        resolve(dialog.returnValue === "yes");
    }));
}

/** @param {string} label @param {() => string} text */
export function copyButton(label, text) {
    return actionButton(label, async () => {
        if (isSecureContext) {
            await navigator.clipboard.writeText(text());
        } else {
            // Plain HTTP to another machine has only the older way.
            const holder = element("textarea", { class: "offscreen" }, text());
            document.body.append(holder);
            holder.select();
            document.execCommand("copy");
            holder.remove();
        }
        toast(document, "Copied.");
    });
}
