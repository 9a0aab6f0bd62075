/** Values as they are typed in a field. What cannot be read stays text, and the daemon then says what is wrong. */
import { writeNumber } from "../format.js";
import { typesOf } from "./schema.js";

/** @typedef {import("./schema.js").Schema} Schema */

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** @param {string} text */
function numberOr(text) {
    const tidy = text.replaceAll("−", "-");
    return NUMBER.test(tidy) && Number.isFinite(Number(tidy)) ? Number(tidy) : text;
}

/** @param {string} text @param {Schema} schema @returns {unknown} Undefined for an empty field. */
export function readValue(text, schema) {
    const types = typesOf(schema);
    const trimmed = text.trim();
    if (trimmed === "") return undefined;
    if (types.length > 0 && types.every((type) => type === "string")) return text;
    if (/^([[{"]|true$|false$)/.test(trimmed)) {
        try {
            return JSON.parse(trimmed);
        } catch {
            return text;
        }
    }
    if (!types.includes("array")) return numberOr(trimmed);
    if (schema.items?.type === "string") return trimmed.split(",").map((name) => name.trim());
    const items = trimmed.split(/[\s,;]+/).filter(Boolean).map(numberOr);
    return items.length === 1 && types.length > 1 ? items[0] : items;
}

/** The plainest text that reads back as the value. @param {unknown} value @param {Schema} schema */
export function writeValue(value, schema) {
    if (value === undefined || value === null) return "";
    /** @param {unknown} item */
    const short = (item) => (typeof item === "number" ? writeNumber(item) : String(item));
    const plain = Array.isArray(value) ? value.map(short).join(", ") : short(value);
    const exact = JSON.stringify(readValue(plain, schema)) === JSON.stringify(value) && !/[\r\n]/.test(plain);
    return exact || typeof value === "string" ? plain : JSON.stringify(value);
}
