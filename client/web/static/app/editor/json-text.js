/** JSON as text: where each value stands in it, where it breaks, and a compact way to print it. */
import { writeNumber } from "../format.js";

/**
 * @typedef {"string" | "number" | "word" | "mark" | "other"} Kind
 * @typedef {{kind: Kind, start: number, end: number, text: string}} Token
 * @typedef {{start: number, end: number}} Span
 * @typedef {Span & {detail: string}} Note
 */

const TOKEN = /("(?:[^"\\\n]|\\[^\n])*"?)|([-+.\d][-+.\w]*)|(\w+)|([{}[\]:,])|[^ \t\r\n]/g;
const KINDS = /** @type {const} */ (["string", "number", "word", "mark"]);
const DEEPEST = 200;
const LINE_WIDTH = 64;

/** Never fails: what is not JSON comes out as tokens too. @param {string} text @returns {Token[]} */
export function tokenise(text) {
    return Array.from(text.matchAll(TOKEN), (match) => ({
        kind: KINDS.find((_, group) => match[group + 1] !== undefined) ?? "other",
        start: match.index,
        end: match.index + match[0].length,
        text: match[0],
    }));
}

/** @param {string} text */
export function isJson(text) {
    try {
        JSON.parse(text);
        return true;
    } catch {
        return false;
    }
}

/** @param {Token} token */
function whyNotValue(token) {
    if (token.kind === "string") return "This string is not closed, or holds a bad escape or a tab.";
    if (token.kind === "number") return "This is not a JSON number. Write it like 0.5, -2 or 1e-4.";
    if ("/#".includes(token.text)) return "JSON has no comments.";
    if ("'“”‘’".includes(token.text)) return "Strings need straight double quotes.";
    if (/^\s$/.test(token.text)) return "This is a special space, which JSON does not allow.";
    return "Expected a value: a number, a string in double quotes, true, false, a list or an object.";
}

class Walk {
    /** @type {Map<string, Span>} */
    spans = new Map();
    /** @type {Note | null} */
    fault = null;
    #next = 0;

    /** @param {Token[]} tokens */
    constructor(tokens) {
        this.tokens = tokens;
        if (this.#value("", 0) && this.#next < tokens.length) this.#fail("There is text after the end of the job.");
    }

    /** @param {string} detail */
    #fail(detail, index = this.#next) {
        const { start, end } = this.tokens[index] ?? this.tokens.at(-1) ?? { start: 0, end: 0 };
        const early = this.tokens.length ? "The text ends too early. Is a } or ] missing?" : "The job is empty.";
        this.fault = { start, end, detail: index < this.tokens.length ? detail : early };
        return false;
    }

    /** @param {string} text */
    #take(text) {
        const found = this.tokens[this.#next]?.text === text;
        if (found) this.#next++;
        return found;
    }

    /** @param {string} pointer @param {number} depth @param {Token} [key] @returns {boolean} */
    #value(pointer, depth, key) {
        const token = this.tokens[this.#next];
        if (!token || depth > DEEPEST) return this.#fail("This is nested too deeply.");
        this.spans.set(pointer, { start: (key ?? token).start, end: token.end });
        if (this.#take("{")) return this.#items("}", () => this.#member(pointer, depth));
        if (this.#take("[")) return this.#items("]", (index) => this.#value(`${pointer}/${index}`, depth + 1));
        return isJson(token.text) ? this.#take(token.text) : this.#fail(whyNotValue(token));
    }

    /** @param {string} close @param {(index: number) => boolean} item */
    #items(close, item) {
        if (this.#take(close)) return true;
        for (let index = 0; item(index); index++) {
            if (this.#take(close)) return true;
            if (!this.#take(",")) {
                const token = this.tokens[this.#next];
                return this.#fail(token?.kind === "other" ? whyNotValue(token) : `Expected , or ${close} before this.`);
            }
            if (this.#take(close)) return this.#fail("Remove this comma: nothing follows it.", this.#next - 2);
        }
        return false;
    }

    /** @param {string} pointer @param {number} depth */
    #member(pointer, depth) {
        const key = this.tokens[this.#next];
        if (!key || !["string", "other"].includes(key.kind)) return this.#fail("Expected a key in double quotes.");
        if (!isJson(key.text)) return this.#fail(whyNotValue(key));
        this.#next++;
        if (!this.#take(":")) return this.#fail("Expected : before this.");
        const name = JSON.parse(key.text).replaceAll("~", "~0").replaceAll("/", "~1");
        return this.#value(`${pointer}/${name}`, depth + 1, key);
    }
}

/** Where the text first stops being JSON. @param {string} text @returns {Note | null} */
export function syntaxFault(text) {
    return isJson(text) ? null : new Walk(tokenise(text)).fault;
}

/**
 * Places faults on their values; a fault about a missing value goes on the nearest one that would hold it.
 * @param {string} text @param {import("../../boltz.js").Fault[]} faults @returns {(Note & {pointer: string})[]}
 */
export function locate(text, faults) {
    const { spans } = new Walk(tokenise(text));
    return faults.map(({ pointer = "", detail }) => {
        let found = pointer;
        while (found && !spans.has(found)) found = found.slice(0, Math.max(found.lastIndexOf("/"), 0));
        return { start: 0, end: 0, ...spans.get(found), pointer, detail };
    }).sort((a, b) => a.start - b.start);
}

/** @param {unknown} value @returns {value is object} */
const isNested = (value) => typeof value === "object" && value !== null;

/** Indented JSON that keeps short values and lists of numbers on a line. @param {unknown} value @returns {string} */
export function prettyJson(value, indent = "", prefix = "") {
    if (typeof value === "number" && Number.isFinite(value)) return writeNumber(value);
    if (!isNested(value)) return JSON.stringify(value);
    const list = Array.isArray(value);
    const inner = `${indent}  `;
    const items = Object.entries(value).map(([key, item]) => {
        const label = list ? "" : `${JSON.stringify(key)}: `;
        return label + prettyJson(item, inner, label);
    });
    const [open, close] = list ? "[]" : "{}";
    const line = open + items.join(", ") + close;
    const short = indent !== "" && indent.length + prefix.length + line.length <= LINE_WIDTH;
    if (short || items.length === 0 || (list && !value.some(isNested))) return line;
    return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
