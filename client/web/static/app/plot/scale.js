/** Scales place a value on an axis or a colour bar. Positions run from 0 to 1, so SI magnitudes trouble nothing. */
import { formatNumber, formatTicks, roundTicks, superscript } from "../format.js";

/**
 * @typedef {{position: number, label: string}} Tick
 * @typedef {object} Scale
 * @property {(value: number) => number} position It may lie beyond the ends, and is -Infinity for the log of 0 or less.
 * @property {(position: number) => number} value
 * @property {(most: number) => Tick[]} ticks For about so many steps.
 */

/**
 * At least three, or they would say little.
 * @param {number} low @param {number} high @param {number} most @param {Scale["position"]} position @returns {Tick[]}
 */
function evenTicks(low, high, most, position) {
    let values = roundTicks(low, high, most);
    for (let steps = most; values.length < 3 && steps < 10; steps++) values = roundTicks(low, high, steps + 1);
    return formatTicks(values).map((label, index) => ({ position: position(values[index]), label }));
}

/** @param {number} low @param {number} high @returns {Scale} */
export function linearScale(low, high) {
    /** @param {number} value */
    const position = (value) => (value - low) / (high - low);
    return { position, value: (at) => low + at * (high - low), ticks: (most) => evenTicks(low, high, most, position) };
}

/** Exponents, evenly spaced. @param {number} low @param {number} high @param {number} most */
function powersBetween(low, high, most) {
    const stride = Math.ceil((high - low) / most);
    const first = Math.ceil(low / stride - 1e-9);
    return Array.from({ length: Math.floor(high / stride + 1e-9) - first + 1 }, (_, index) => (first + index) * stride);
}

/** @param {number} low @param {number} high @returns {Scale} */
export function logScale(low, high) {
    const [bottom, top] = [Math.log10(low), Math.log10(high)];
    /** @param {number} value */
    const position = (value) => (Math.log10(Math.max(value, 0)) - bottom) / (top - bottom);
    /** @param {number} most */
    function ticks(most) {
        if (high < 5 * low) return evenTicks(low, high, most, position);
        if (top - bottom >= 2.5) {
            const powers = powersBetween(bottom, top, most);
            return powers.map((power) => ({ position: position(10 ** power), label: `10${superscript(power)}` }));
        }
        const factors = 3 * (top - bottom) <= most ? [1, 2, 5] : [1, 3];
        return powersBetween(bottom - 1, top, 9).flatMap((power) => factors.map((factor) => factor * 10 ** power))
            .filter((value) => value >= low && value <= high)
            .map((value) => ({ position: position(value), label: formatNumber(value) }));
    }
    return { position, value: (at) => 10 ** (bottom + at * (top - bottom)), ticks };
}

/** Both signs, with all below `floor` at zero. @param {number} floor @param {number} peak @returns {Scale} */
export function signedLogScale(floor, peak) {
    const arm = logScale(floor, peak);
    return {
        position: (value) => (1 + Math.sign(value) * Math.max(arm.position(Math.abs(value)), 0)) / 2,
        value: (at) => Math.sign(2 * at - 1) * arm.value(Math.abs(2 * at - 1)),
        ticks: (most) => [{ position: 0.5, label: "0" }, ...arm.ticks(most / 2)
            .filter(({ position }) => position > 0.15)
            .flatMap(({ position, label }) => [
                { position: (1 + position) / 2, label }, { position: (1 - position) / 2, label: `−${label}` },
            ])],
    };
}

/** The least and the largest finite value. @param {number[][]} lists @param {boolean} [positive] Of those above 0. */
export function extremes(lists, positive = false) {
    let [low, high] = [Infinity, -Infinity];
    for (const values of lists) {
        for (const value of values) {
            if (!Number.isFinite(value) || (positive && value <= 0)) continue;
            if (value < low) low = value;
            if (value > high) high = value;
        }
    }
    return [low, high];
}

/**
 * A scale for all of these values, however few or alike they are.
 * @param {number[][]} lists @param {boolean} logarithmic @param {number} margin On each side, as a share of the span.
 */
export function scaleOver(lists, logarithmic, margin) {
    let [low, high] = extremes(lists, logarithmic);
    if (low > high) [low, high] = logarithmic ? [0.1, 1] : [0, 1];
    if (low === 0 && high === 0) high = 1;
    const least = 1e-13 * Math.abs(high);
    if (high - low <= least) [low, high] = [low - 0.1 * Math.abs(low), high + 0.1 * Math.abs(high)];
    const make = logarithmic ? logScale : linearScale;
    const tight = make(low, high);
    return make(tight.value(-margin), tight.value(1 + margin));
}
