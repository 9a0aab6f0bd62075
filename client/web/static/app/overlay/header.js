/** Finding the names of a table's columns among the lines above its rows. */
import { DELIMITERS, filledWidth, numericShare, split } from "./cells.js";
import { isKnownName } from "./names.js";
import { isUnit } from "./units.js";

/** @typedef {import("./cells.js").Layout} Layout */

export const COMMENT = /^\s*(?:[#%!]+|\/\/)\s*/;

/** "T (kg m^-2)" is one name, however many blanks it has. @param {string} line */
function wordsWithUnits(line) {
    /** @type {string[]} */
    const names = [];
    for (const word of line.match(/"[^"]*"|\([^()]*\)|\[[^[\]]*\]|[^\s([]+|\S/g) ?? []) {
        const joins = names.length > 0 && /^[([]/.test(word);
        if (joins) names[names.length - 1] += line.includes(names[names.length - 1] + word) ? word : ` ${word}`;
        else names.push(word.replace(/^"(.*)"$/, "$1"));
    }
    return names;
}

/** @param {string[]} names @param {Layout} layout */
function fits(names, { width, filled }) {
    return filledWidth(names) >= Math.max(filled, 2) && filledWidth(names) <= width;
}

/**
 * A header may be a comment, follow a label, or be split otherwise than the rows.
 * @param {string} line @param {Layout} layout
 */
function namesIn(line, layout) {
    const bare = line.replace(COMMENT, "");
    const ways = [bare, bare.replace(/^\w+\s*[=:]\s*/, "")].flatMap((text) => [
        layout.delimiter === " " ? wordsWithUnits(text) : split(text, layout.delimiter),
        text.trim().split(/\s{2,}/),
        ...DELIMITERS.slice(0, -1).map((delimiter) => split(text, delimiter)),
        wordsWithUnits(text),
    ]);
    /** @param {string[]} names */
    const rank = (names) => {
        return 2 * Number(fits(names, layout)) * (1 + names.filter(isKnownName).length) + Number(names === ways[0]);
    };
    return ways.reduce((best, names) => (rank(names) > rank(best) ? names : best));
}

/** @param {string | undefined} line @param {Layout} layout @returns {string[] | null} */
function unitsIn(line = "", { delimiter }) {
    const bare = line.replace(COMMENT, "");
    const cells = delimiter === " " ? bare.match(/\([^()]*\)|\[[^[\]]*\]|\S+/g) ?? [] : split(bare, delimiter);
    const units = cells.map((cell) => cell.replace(/^[([](.*)[)\]]$/, "$1"));
    const named = cells.filter((cell, at) => cell !== units[at] || (/\p{L}/u.test(cell) && isUnit(cell)));
    return named.length > 0 && named.length >= cells.filter((cell) => !isUnit(cell)).length ? units : null;
}

/**
 * The header is the line above the rows that names the most moments. Failing that, it is the last one that fits.
 * @param {string[]} lines The start of the file. @param {Layout} layout
 * @returns {{names: string[], end: number}} With no names if there is none. The rows come from the line `end` on.
 */
export function findHeader(lines, layout) {
    const rows = lines.map((line) => (COMMENT.test(line) ? [] : split(line, layout.delimiter)));
    const isRow = rows.map((cells) => cells.length === layout.width && numericShare(cells) > 0);
    const firstRow = isRow.findIndex((row, at) => row && numericShare(rows[at]) >= 0.5);
    let best = { names: /** @type {string[]} */ ([]), end: firstRow, rank: 0 };
    for (let at = 0; at < isRow.lastIndexOf(true); at++) {
        if (isRow[at] || (at === best.end - 1 && best.names.length > 0)) continue;
        const names = namesIn(lines[at], layout);
        const known = names.filter(isKnownName).length;
        const fitting = fits(names, layout);
        // Below the first row, only a header that leaves no doubt makes that row a title.
        if (numericShare(names) > 0.5 || filledWidth(names) < 2 || (at > firstRow && known < 2)) continue;
        const rank = fitting ? 1 + known : known >= 2 ? 1.5 : 0;
        if (rank === 0 || rank < best.rank || (rank === best.rank && at > firstRow)) continue;
        const units = unitsIn(lines[at + 1], layout);
        const full = names.map((name, column) => {
            const unit = units?.[column] ?? "";
            return ["", "-"].includes(unit) || name.slice(-unit.length - 1, -1) === unit ? name : `${name} (${unit})`;
        });
        best = { names: full, end: at + (units ? 2 : 1), rank };
    }
    return best;
}
