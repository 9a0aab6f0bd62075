/** Splitting the lines of a table into cells. */
import { isEmpty, isNumber } from "./numerals.js";

/**
 * @typedef {{delimiter: string, width: number, filled: number}} Layout Most rows have so many cells, and filled ones.
 */

/** In order of preference. A space stands for any run of blanks. */
export const DELIMITERS = ["\t", ";", "|", ",", " "];

/** @param {string} cell */
function unquoted(cell) {
    const text = cell.trim();
    return /^".*"$/s.test(text) ? text.slice(1, -1).replaceAll("\"\"", "\"").trim() : text;
}

/** @param {string} line @param {string} delimiter */
export function split(line, delimiter) {
    if (delimiter === " ") return (line.match(/"[^"]*"|[^ \t]+/g) ?? []).map(unquoted);
    /** @type {string[]} */
    const cells = [];
    let open = false;
    for (const piece of line.split(delimiter)) {
        if (open) cells[cells.length - 1] += delimiter + piece;
        else cells.push(piece);
        const odd = piece.includes("\"") && piece.split("\"").length % 2 === 0;
        open = open ? !odd : odd && piece.trimStart().startsWith("\"");
    }
    return cells.map(unquoted);
}

/** How many cells there are up to the last that is not blank. @param {string[]} cells */
export function filledWidth(cells) {
    let width = cells.length;
    while (cells[width - 1] === "") width--;
    return width;
}

/**
 * The share of the filled cells that are numbers; 0 unless the cells could be a row of a table.
 * @param {string[]} cells
 */
export function numericShare(cells) {
    const filled = cells.filter((cell) => !isEmpty(cell));
    const count = filled.filter(isNumber).length;
    return count >= 2 || (count === 1 && filled.length === 1 && cells.length > 1) ? count / filled.length : 0;
}

/**
 * Takes the delimiter that makes the most numbers of these lines.
 * @param {string[]} lines @returns {Layout | null}
 */
export function findLayout(lines) {
    let best = { delimiter: "", width: 0, filled: 0, score: 0 };
    for (const delimiter of DELIMITERS) {
        /** @type {Map<number, number>} */
        const scores = new Map();
        for (const cells of lines.map((line) => split(line, delimiter))) {
            const width = cells.length;
            const score = (scores.get(width) ?? 0) + numericShare(cells);
            scores.set(width, score);
            if (score > best.score) best = { delimiter, width, filled: filledWidth(cells), score };
        }
    }
    return best.score > 0 ? best : null;
}
