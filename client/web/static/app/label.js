/** Text with subscripts, for the page, a canvas or a file. What a user wrote is never searched for them. */

/** @typedef {(string | {sub: string})[]} Label */

/** "P_xy" with its subscript. For the dashboard's own text alone. @param {string} text @returns {Label} */
export function symbol(text) {
    return text.split(/_([a-zT]+)/).map((part, index) => (index % 2 ? { sub: part } : part));
}

/**
 * A tag for templates: label`T_x of ${name}`. The values stay as they are.
 * @param {TemplateStringsArray} parts @param {...(string | Label)} values @returns {Label}
 */
export function label(parts, ...values) {
    return parts.flatMap((part, index) => symbol(part).concat(values[index] ?? []));
}

/** @param {Label} name @param {string} unit */
export function axisLabel(name, unit) {
    return unit ? label`${name} (${unit})` : name;
}

/** @param {Label} text */
export function plain(text) {
    return text.map((part) => (typeof part === "string" ? part : `_${part.sub}`)).join("");
}
