/** A field of two velocities as an image with axes, a colour bar and a pair of cuts that the user places. */
import { element, fill, withSubscripts } from "../dom.js";
import { formatTicks, roundTicks } from "../format.js";
import { clamp, colourAt, LEVELS } from "./colours.js";

const PIXELS_PER_TICK = 48;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/**
 * @param {HTMLCanvasElement} canvas @param {number[]} size
 * @param {(x: number, y: number) => number[]} colour Of a pixel, with y counted upwards.
 */
function paint(canvas, [width, height], colour) {
    const image = new ImageData(width, height);
    image.data.fill(255);
    for (let y = 0; y < height; y++) {
        for (let x = 0; x < width; x++) image.data.set(colour(x, y), 4 * ((height - 1 - y) * width + x));
    }
    Object.assign(canvas, { width, height });
    canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/** @param {HTMLElement} parent @param {import("./colours.js").Tick[]} ticks */
function showTicks(parent, ticks) {
    parent.style.setProperty("--longest", String(Math.max(3, ...ticks.map(({ label }) => label.length))));
    fill(parent, ...ticks.map(({ position, label }) => {
        const node = element("span", {}, label);
        node.style.setProperty("--at", `${100 * position}%`);
        return node;
    }));
}

/** Samples stand at the centres of their pixels. @param {number[]} axis @param {number} pixels */
function axisTicks(axis, pixels) {
    const [first, last] = [axis[0], axis[axis.length - 1]];
    const values = roundTicks(first, last, clamp(pixels / PIXELS_PER_TICK, 4, 10));
    return formatTicks(values).map((label, index) => ({
        position: ((values[index] - first) / (last - first) * (axis.length - 1) + 0.5) / axis.length,
        label,
    }));
}

export class HeatMap {
    #image = element("canvas");
    #bar = element("canvas", { class: "bar" });
    #plot = element("div", { class: "plot", tabindex: 0, role: "img" }, this.#image);
    #ticks = ["x", "y", "bar"].map((name) => element("div", { class: `ticks ${name}-ticks` }));
    #titles = ["x", "y", "bar"].map((name) => element("div", { class: `axis-title ${name}-title` }));
    #shape = [1, 1];
    #cell = [0, 0];
    node = element("div", { class: "heat-map" }, this.#plot, this.#bar, ...this.#ticks, ...this.#titles);

    /** @param {(cell: number[]) => void} onPick @param {(cell: number[] | null) => void} onHover */
    constructor(onPick, onHover) {
        this.#plot.addEventListener("click", (event) => onPick(this.#cellUnder(event)));
        this.#plot.addEventListener("pointermove", (event) => {
            (event.buttons && event.pointerType === "mouse" ? onPick : onHover)(this.#cellUnder(event));
        });
        this.#plot.addEventListener("pointerleave", () => onHover(null));
        this.#plot.addEventListener("keydown", (event) => {
            const arrow = ARROWS[event.key];
            if (!arrow || event.altKey) return;
            event.preventDefault();
            onPick(this.#inside(this.#cell.map((index, axis) => index + arrow[axis] * (event.shiftKey ? 8 : 1))));
        });
    }

    /**
     * @param {import("../../boltz.js").Field} field @param {import("./colours.js").Scale} scale
     * @param {string[]} titles Of the two axes and of the colours.
     */
    draw({ axes, shape, values }, scale, titles) {
        this.#shape = shape;
        paint(this.#image, shape, (x, y) => colourAt(scale, scale.position(values[x * shape[1] + y])));
        paint(this.#bar, [1, LEVELS], (_, y) => scale.palette[y]);
        const ticks = [...axes.map((axis) => axisTicks(axis, this.#plot.clientWidth)), scale.ticks];
        this.#ticks.forEach((parent, index) => showTicks(parent, ticks[index]));
        titles.forEach((title, index) => fill(this.#titles[index], ...withSubscripts(title)));
        this.#plot.ariaLabel = `Heat map of ${titles[2]} over ${titles[0]} and ${titles[1]}`.replaceAll("_", "");
    }

    /** @param {number[]} cell */
    showCuts(cell) {
        this.#cell = cell;
        cell.forEach((index, axis) => {
            this.#plot.style.setProperty(`--cut-${"xy"[axis]}`, `${100 * (index + 0.5) / this.#shape[axis]}%`);
        });
    }

    /** @param {MouseEvent} event */
    #cellUnder({ clientX, clientY }) {
        const { left, bottom, width, height } = this.#image.getBoundingClientRect();
        const fractions = [(clientX - left) / width, (bottom - clientY) / height];
        return this.#inside(fractions.map((fraction, axis) => Math.floor(fraction * this.#shape[axis])));
    }

    /** @param {number[]} cell */
    #inside(cell) {
        return cell.map((index, axis) => clamp(index, 0, this.#shape[axis] - 1));
    }
}
