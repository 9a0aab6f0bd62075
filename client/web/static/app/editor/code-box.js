/**
 * A text area with line numbers, colours and marked faults. The text area itself is transparent and lies over a
 * coloured copy of its text, so that typing, undo and screen readers stay the browser's own.
 */
import { element, fill } from "../dom.js";
import { tokenise } from "./json-text.js";

/** @typedef {import("./json-text.js").Span} Span */

/** Longer text, such as an inline grid, is shown plainly. */
const LONGEST_COLOURED = 30000;

/** @param {string} line @param {number} offset Of the line in the text. @param {Span[]} faults */
function colouredLine(line, offset, faults) {
    const node = element("div");
    const tokens = tokenise(line);
    let done = 0;
    tokens.forEach((token, index) => {
        const span = element("span", { class: tokens[index + 1]?.text === ":" ? "key" : token.kind }, token.text);
        if (faults.some(({ start, end }) => start < offset + token.end && offset + token.start < end)) {
            span.classList.add("wrong");
            node.className = "faulty";
        }
        node.append(line.slice(done, token.start), span);
        done = token.end;
    });
    node.append(line.slice(done));
    return node;
}

export class CodeBox {
    #copy = element("div", { "class": "copy", "aria-hidden": "true" });
    input = element("textarea", {
        "aria-label": "Job as JSON", "spellcheck": "false", "autocapitalize": "off", "autocomplete": "off",
    });

    node = element("div", { class: "code" }, this.#copy, this.input);

    /** @param {() => void} onChange */
    constructor(onChange) {
        this.input.addEventListener("input", onChange);
    }

    get coloured() {
        return this.input.value.length <= LONGEST_COLOURED;
    }

    /** Draws the current text. @param {Span[]} faults */
    paint(faults) {
        this.node.classList.toggle("plain", !this.coloured);
        this.input.ariaInvalid = String(faults.length > 0);
        let offset = 0;
        const lines = (this.coloured ? this.input.value.split("\n") : []).map((line) => {
            const node = colouredLine(line, offset, faults);
            offset += line.length + 1;
            return node;
        });
        fill(this.#copy, ...lines);
    }

    /** @param {number} offset */
    lineAt(offset) {
        return this.input.value.slice(0, offset).split("\n").length;
    }

    /** @param {Span} span */
    select({ start, end }) {
        this.input.setSelectionRange(start, end);
        this.input.focus();
    }
}
