/** The units of a result, set for reading. A job without a gas has none. */
import { superscript } from "./format.js";

/**
 * @param {Pick<import("../boltz.js").Result, "units">} result @param {string} key A key of a moments record.
 * @returns {string} "s^3/m^6" as "s³/m⁶".
 */
export function unitOf({ units }, key) {
    return (units?.[key] ?? "").replace(/^1$/, "").replace(/\^(-?\d+)/g, (_, power) => superscript(power));
}

/**
 * f is in s³/m⁶. Q is its rate, and an integral over one velocity multiplies by m/s.
 * @param {Pick<import("../boltz.js").Result, "units" | "task">} result @param {number} integrals
 */
export function fieldUnit({ units, task }, integrals) {
    if (!units) return "";
    const seconds = 3 - integrals - (task === "collide" ? 1 : 0);
    return `${["1", "s"][seconds] ?? `s${superscript(seconds)}`}/m${superscript(6 - integrals)}`;
}
