/** Numbers as people and programs write them, with a decimal point or a decimal comma. */

const NO_VALUE = /^(|-+|—|\.|[-+]?(nan|inf|infinity)|n\/?a|null|none|#n\/a|#(div\/0|value|num)!)$/i;
const PLAIN = /^[-+]?\d+(e[-+]?\d+)?$/i;
const LONGEST = 60;

/** With Fortran's 1D-3 and 1.0-100. @param {string} decimal @param {string} thousands */
function pattern(decimal, thousands) {
    const whole = `\\d*|[1-9]\\d{0,2}(?:[${thousands}'’ \u00a0\u202f]\\d{3})+`;
    const exponent = `[ed]([-+]?\\d+)|(?<=[${decimal}]\\d+)([-+]\\d{3})`;
    return new RegExp(`^([-+]?)(${whole})(?:[${decimal}](\\d*))?(?:${exponent})?$`, "i");
}

const PATTERNS = [pattern(".", ","), pattern(",", ".")];

/** East Asian keyboards type digits and brackets in full width. @param {string} text */
export function halfWidth(text) {
    return text.replace(/[！-～]/g, (character) => character.normalize("NFKC"));
}

/** @param {string} cell */
export function isEmpty(cell) {
    return NO_VALUE.test(cell);
}

/** @param {string} cell @returns {number[]} Its value with a decimal point, and with a decimal comma; NaN if none. */
export function readings(cell) {
    if (PLAIN.test(cell)) return [Number(cell), Number(cell)];
    if (cell.length > LONGEST) return [NaN, NaN];
    const text = halfWidth(cell).replaceAll("−", "-");
    return PATTERNS.map((form) => {
        const [, sign, whole, fraction = "", exponent, bareExponent] = form.exec(text) ?? [];
        if (!whole && !fraction) return NaN;
        return Number(`${sign}${whole.replace(/\D/g, "")}.${fraction}e${exponent ?? bareExponent ?? 0}`);
    });
}

/** @param {string} cell */
export function isNumber(cell) {
    return readings(cell).some((value) => !Number.isNaN(value));
}

/**
 * Which reading of 1,500 and 1.500 a table means. Its other numbers tell, such as 0,25.
 * @param {string[][]} rows @param {number} usual The reading if they do not; -1 for none.
 * @returns {number} An index into `readings`, or -1.
 */
export function decimalMark(rows, usual) {
    const seen = [false, false];
    for (const cell of rows.flat()) {
        const [point, comma] = readings(cell).map((value) => !Number.isNaN(value));
        if (point !== comma) seen[Number(comma)] = true;
        if (cell.includes(",") && point && comma) usual = -1;
    }
    if (seen[0] !== seen[1]) return seen.indexOf(true);
    return seen[0] ? -1 : usual;
}
