/** Colour maps whose lightness changes evenly, and the scales that place a value on them. */
import { formatTicks, roundTicks, superscript } from "../format.js";

/**
 * Positions run from 0 to 1.
 * @typedef {{position: number, label: string}} Tick
 * @typedef {{palette: number[][], position: (value: number) => number, ticks: Tick[]}} Scale
 */

export const LEVELS = 255; // odd, so that zero has a colour of its own in the diverging map

/**
 * A colour of the Oklab space, in polar form, as sRGB.
 * @param {number} lightness @param {number} chroma @param {number} hue
 */
function oklch(lightness, chroma, hue) {
    const a = chroma * Math.cos(hue * Math.PI / 180);
    const b = chroma * Math.sin(hue * Math.PI / 180);
    const long = (lightness + 0.39634 * a + 0.21580 * b) ** 3;
    const medium = (lightness - 0.10556 * a - 0.06385 * b) ** 3;
    const short = (lightness - 0.08948 * a - 1.29149 * b) ** 3;
    return [
        4.07674 * long - 3.30771 * medium + 0.23097 * short,
        -1.26844 * long + 2.60976 * medium - 0.34132 * short,
        -0.00420 * long - 0.70342 * medium + 1.70761 * short,
    ].map((light) => Math.round(255 * clamp(light > 0.0031308 ? 1.055 * light ** (1 / 2.4) - 0.055 : 12.92 * light)));
}

/** @param {number} value */
export function clamp(value, low = 0, high = 1) {
    return Math.min(Math.max(value, low), high);
}

/** @param {(position: number) => number[]} colour */
function makePalette(colour) {
    return Array.from({ length: LEVELS }, (_, level) => colour(level / (LEVELS - 1)));
}

const SEQUENTIAL = makePalette((x) => oklch(0.2 + 0.75 * x, 0.075 + 0.04 * x + 0.06 * x ** 3, 290 - 185 * x ** 1.25));
const DIVERGING = makePalette((x) => {
    const strength = Math.abs(2 * x - 1);
    return oklch(0.97 - 0.55 * strength, 0.15 * Math.sin(0.6 * Math.PI * strength), x < 0.5 ? 255 : 30);
});

/** @param {number} peak @param {boolean} signed @returns {Scale} */
export function linearScale(peak, signed) {
    const low = signed ? -peak : 0;
    /** @param {number} value */
    const position = (value) => clamp((value - low) / (peak - low));
    const values = roundTicks(low, peak, 8);
    const ticks = formatTicks(values).map((label, index) => ({ position: position(values[index]), label }));
    return { palette: signed ? DIVERGING : SEQUENTIAL, position, ticks };
}

/**
 * Spans `decades` below the peak. Smaller values get the colour of zero; a signed scale has the span on both sides.
 * @param {number} peak @param {boolean} signed @param {number} decades @returns {Scale}
 */
export function logarithmicScale(peak, signed, decades) {
    const floor = Math.log10(peak) - decades;
    /** @param {number} value */
    const height = (value) => (value > 0 ? clamp((Math.log10(value) - floor) / decades) : 0);
    /** @param {number} value */
    const position = (value) => (signed ? (1 + height(value) - height(-value)) / 2 : height(value));
    const ticks = signed ? [{ position: 0.5, label: "0" }] : [];
    const stride = Math.ceil(decades / (signed ? 4 : 8));
    for (let power = Math.floor(Math.log10(peak)); power > floor + (signed ? 0.1 * decades : 0); power -= stride) {
        const label = `10${superscript(power)}`;
        ticks.push({ position: position(10 ** power), label });
        if (signed) ticks.push({ position: position(-(10 ** power)), label: `−${label}` });
    }
    return { palette: signed ? DIVERGING : SEQUENTIAL, position, ticks };
}

/** @param {Scale} scale @param {number} position */
export function colourAt({ palette }, position) {
    return palette[Math.round(position * (LEVELS - 1))];
}
