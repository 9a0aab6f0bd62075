/** Reads a table of numbers from a file as people save one, or says why it cannot. */
import { decodeText } from "../decode.js";
import { counted, quoted } from "../format.js";
import { filledWidth, findLayout, numericShare, split } from "./cells.js";
import { COMMENT, findHeader } from "./header.js";
import { decimalMark, isEmpty, readings } from "./numerals.js";

/**
 * @typedef {{header: string, values: number[], fault: string | null}} Column An empty cell is NaN. The fault names the
 *     first cell that is no number, and matters only if the column is used.
 * @typedef {{columns: Column[], notes: string[]}} Table
 * @typedef {{number: number, cells: string[]}} Row
 */

export const LARGEST_TABLE = 20e6;
const MOST_COLUMNS = 400;
const LONGEST_LINE = 20000;
/** The layout and the header are looked for in so many lines that are not blank. */
const OPENING = 300;

/** The lines that are not blank. A spreadsheet's cell may wrap over two. @param {string} text */
function linesOf(text) {
    const lines = text.split(/\r\n|\r|\n/);
    const long = lines.findIndex(({ length }) => length > LONGEST_LINE);
    if (long >= 0) throw new Error(`has over ${counted(LONGEST_LINE, "character")} in line ${long + 1}.`);
    /** @param {string} line */
    const isOpen = (line = "") => line.includes("\"") && line.split("\"").length % 2 === 0;
    for (let at = 0; at < Math.min(lines.length, OPENING); at++) {
        if (isOpen(lines[at]) && isOpen(lines[at + 1])) {
            [lines[at], lines[at + 1]] = ["", `${lines[at]} ${lines[at + 1]}`];
        }
    }
    return lines.map((line, at) => ({ number: at + 1, text: line.replace(/(?<=[^\s#])[ \t]{1,40}#\s.*/, "") }))
        .filter((line) => /[^\s,;|"]/.test(line.text));
}

/**
 * @param {{number: number, text: string}[]} lines Below the header. @param {import("./cells.js").Layout} layout
 * @param {number} width Of the header, or else of most rows.
 */
function rowsOf(lines, { delimiter }, width) {
    /** @type {Row[]} */
    const rows = [];
    const skipped = [];
    for (const { number, text } of lines.filter((line) => !COMMENT.test(line.text))) {
        const cells = split(text, delimiter);
        const share = numericShare(cells);
        const fitting = cells.length >= width && filledWidth(cells) <= width;
        if (share === 0 || (!fitting && share <= 0.5)) {
            skipped.push(number);
        } else if (fitting || (delimiter !== " " && cells.length < width)) {
            rows.push({ number, cells });
        } else {
            const hint = delimiter === "," ? " With decimal commas, it needs semicolons between cells." : "";
            throw new Error(`has ${filledWidth(cells)} cells in line ${number}, but ${width} columns.${hint}`);
        }
    }
    const short = rows.filter(({ cells }) => cells.length < width).map(({ number }) => number);
    /** @param {number[]} numbers @param {string} what */
    const note = (numbers, what) => {
        return numbers.length ? [`${what}: ${counted(numbers.length, "line")}, from line ${numbers[0]}.`] : [];
    };
    return {
        rows, notes: [...note(skipped, "Skipped, as no row of numbers"), ...note(short, "Shorter than the header")],
    };
}

/** @param {Row[]} rows @param {number} index @param {string} header @param {number} mark @returns {Column} */
function columnOf(rows, index, header, mark) {
    /** @type {string | null} */
    let fault = null;
    const values = rows.map(({ number, cells: { [index]: cell = "" } }) => {
        const both = readings(cell);
        const possible = [...new Set(both)].filter(Number.isFinite);
        if (possible.length === 1) return possible[0];
        if (possible.length === 2 && mark >= 0) return both[mark];
        if (possible.length === 2) {
            fault ??= `${quoted(cell)} in line ${number} may be ${both.join(" or ")}. `
                + "Save the file with decimal points, and with nothing between thousands.";
        } else if (!isEmpty(cell)) {
            fault ??= `${quoted(cell)} in line ${number} is no number.`;
        }
        return NaN;
    });
    return { header, values, fault };
}

/** An error's message goes on from the file's name. @param {Uint8Array} bytes @returns {Table} */
export function readTable(bytes) {
    const lines = linesOf(decodeText(bytes, "windows-1252"));
    const opening = lines.slice(0, OPENING).map(({ text }) => text);
    const layout = findLayout(opening.filter((line) => !COMMENT.test(line)));
    if (!layout) throw new Error(lines.length ? "has no rows with a time and at least one more number." : "is empty.");
    if (layout.width > MOST_COLUMNS) {
        throw new Error(`has over ${MOST_COLUMNS} columns. It needs one row for each time.`);
    }
    const { names, end } = findHeader(opening, layout);
    const width = filledWidth(names) || layout.width;
    const { rows, notes } = rowsOf(lines.slice(Math.max(end, 0)), layout, width);
    if (rows.length === 0) throw new Error("has no rows of numbers below its header.");
    const mark = decimalMark(rows.map(({ cells }) => cells), layout.delimiter === ";" ? -1 : 0);
    const columns = Array.from({ length: width }, (_, index) => columnOf(rows, index, names[index] ?? "", mark));
    return { columns, notes };
}
