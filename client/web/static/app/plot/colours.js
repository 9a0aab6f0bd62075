/** Colour maps whose lightness changes evenly, and fields as images in them. */
import { clamp } from "../format.js";

/**
 * @typedef {{scale: import("./scale.js").Scale, palette: number[][]}} Colouring
 * @typedef {{axes: number[][], values: number[]}} Grid Over two axes, with the second fastest. NaN stays blank.
 */

const LEVELS = 255; // odd, so that zero has a colour of its own in the diverging map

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

/** @param {(position: number) => number[]} colour */
function makePalette(colour) {
    return Array.from({ length: LEVELS }, (_, level) => colour(level / (LEVELS - 1)));
}

export const SEQUENTIAL = makePalette((x) => {
    return oklch(0.2 + 0.75 * x, 0.075 + 0.04 * x + 0.06 * x ** 3, 290 - 185 * x ** 1.25);
});
export const DIVERGING = makePalette((x) => {
    const strength = Math.abs(2 * x - 1);
    return oklch(0.97 - 0.55 * strength, 0.15 * Math.sin(0.6 * Math.PI * strength), x < 0.5 ? 255 : 30);
});

/** A canvas with a pixel for each value. @param {Grid} grid @param {Colouring} colouring */
export function imageOf({ axes: [{ length: width }, { length: height }], values }, { scale, palette }) {
    const image = new ImageData(width, height);
    values.forEach((value, index) => {
        if (Number.isNaN(value)) return;
        const at = 4 * ((height - 1 - index % height) * width + Math.floor(index / height));
        image.data.set(palette[Math.round(clamp(scale.position(value)) * (LEVELS - 1))], at);
        image.data[at + 3] = 255;
    });
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
    return canvas;
}
