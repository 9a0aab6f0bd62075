/** The theme's colours and type, for drawing on a canvas. */
import { shortened } from "../format.js";

/**
 * @typedef {{text: string, muted: string, grid: string, line: string, surface: string, series: string[],
 *     font: string}} Look
 * @typedef {import("../label.js").Label} Label
 */

const SERIES_COLOURS = 8;
/** In place of a colour's number: the line is a guide, and no result. */
export const MUTED = -1;
/** Lines often coincide, so they have dashes as well as colours. style/plots.css has the same for legends. */
export const DASHES = [[], [7, 4], [2, 3]];

/** @param {Element} node On the page. @returns {Look} */
export function lookOf(node) {
    const style = getComputedStyle(node);
    /** @param {string} name */
    const colour = (name) => style.getPropertyValue(`--${name}`).trim();
    const [text, muted, grid, line, surface] = ["text", "muted", "grid", "line", "surface"].map(colour);
    const series = Array.from({ length: SERIES_COLOURS }, (_, index) => colour(`series-${index}`));
    return { text, muted, grid, line, surface, series, font: style.fontFamily };
}

/** @param {Look} look @param {number} colour */
export function lineColour(look, colour) {
    return colour === MUTED ? look.muted : look.series[colour];
}

/** Writes labels in one size and colour. */
export class Pen {
    /** @param {CanvasRenderingContext2D} canvas @param {Look} look @param {number} size */
    constructor(canvas, look, size, colour = look.text, weight = 400) {
        this.canvas = canvas;
        this.size = size;
        this.colour = colour;
        this.fonts = [size, 0.8 * size].map((pixels) => `${weight} ${pixels}px ${look.font}`);
    }

    /** @param {Label} label */
    width(label) {
        return label.reduce((sum, part) => sum + this.canvas.measureText(this.#choose(part)).width, 0);
    }

    /** The label, cut short with an ellipsis if it is too wide. @param {Label} label @param {number} room */
    fit(label, room) {
        let short = label;
        for (let most = 128; this.width(short) > room && most > 1; most = Math.floor(0.9 * most)) {
            short = label.map((part) => (typeof part === "string" ? shortened(part, most) : part));
        }
        return short;
    }

    /**
     * @param {Label} label @param {number} x @param {number} y Of the middle of the line.
     * @param {number} anchor 0 starts the label at x, 0.5 centres it and 1 ends it there. @param {number} turn Radians.
     */
    write(label, x, y, anchor = 0, turn = 0) {
        const { canvas } = this;
        canvas.save();
        canvas.translate(x, y);
        canvas.rotate(turn);
        Object.assign(canvas, { fillStyle: this.colour, textAlign: "left", textBaseline: "middle" });
        let left = -anchor * this.width(label);
        for (const part of label) {
            const text = this.#choose(part);
            canvas.fillText(text, left, typeof part === "string" ? 0 : 0.28 * this.size);
            left += canvas.measureText(text).width;
        }
        canvas.restore();
    }

    /** Sets the part's font, and gives its text. @param {Label[0]} part */
    #choose(part) {
        this.canvas.font = this.fonts[typeof part === "string" ? 0 : 1];
        return typeof part === "string" ? part : part.sub;
    }
}
