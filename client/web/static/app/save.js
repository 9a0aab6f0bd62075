/** Handing files to the user. */
import { element } from "./dom.js";

const BLOB_LIFE_MS = 60000;
const LONGEST_WORDS = 40;

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
    const href = URL.createObjectURL(blob);
    element("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), BLOB_LIFE_MS);
}

/** Letters and digits alone, for a file's name. @param {string | null | undefined} name */
export function plainWords(name) {
    const words = (name ?? "").toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
    return [...words.join("-")].slice(0, LONGEST_WORDS).join("");
}

/** Text that a spreadsheet would take for a formula gets a ' in front. @param {string | number | undefined} value */
function cell(value) {
    if (typeof value !== "string") return Number.isFinite(value) ? String(value) : "";
    const text = /^\s*[-=+@]/.test(value.normalize("NFKC")) ? `'${value}` : value;
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll("\"", "\"\"")}"` : text;
}

/**
 * The byte order mark lets spreadsheets read "ν" and "m³".
 * @param {[string, number[]][]} columns Headers and values. A shorter column ends in empty cells.
 */
export function csvFile(columns) {
    const length = Math.max(...columns.map(([, values]) => values.length));
    const rows = Array.from({ length }, (_, row) => columns.map(([, values]) => values[row]));
    const lines = [columns.map(([header]) => header), ...rows].map((row) => `${row.map(cell).join(",")}\r\n`);
    return new Blob(["\ufeff", lines.join("")], { type: "text/csv" });
}
