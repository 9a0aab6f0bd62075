/** A field of two velocities as an image with axes and a colour bar, and a pair of cuts that the user may place. */
import { element, fill, labelNodes } from "../dom.js";
import { clamp, formatQuantity, roundWithin } from "../format.js";
import { axisLabel, label, plain } from "../label.js";
import { Figure } from "./figure.js";
import { linearScale } from "./scale.js";

/**
 * @typedef {import("../label.js").Label} Label
 * @typedef {object} MapPlot
 * @property {Label} title
 * @property {string} [note]
 * @property {import("./colours.js").Grid} grid
 * @property {import("./colours.js").Colouring} colouring
 * @property {Label[]} names Of the two axes and of the values.
 * @property {string[]} units The same.
 * @property {number[]} [point] Where the cuts cross.
 */

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const LONG_STRIDE = 8;

/** @param {MapPlot} plot @returns {import("./render.js").Drawing} */
function drawingOf({ title, note, grid, colouring, names, units }) {
    const titles = names.map((name, index) => axisLabel(name, units[index]));
    const [x, y] = grid.axes.map((axis, index) => ({
        title: titles[index], scale: linearScale(axis[0], axis[axis.length - 1]),
    }));
    const [across, up] = grid.axes;
    /** @type {import("./render.js").Drawing["columns"]} */
    const columns = () => [
        [plain(titles[0]), across.flatMap((value) => up.map(() => value))],
        [plain(titles[1]), across.flatMap(() => up)],
        [plain(titles[2]), grid.values],
    ];
    return { title, note, x, y, map: { grid, colouring, title: titles[2] }, legend: [], lines: () => [], columns };
}

export class HeatMap {
    #value = element("p", { class: "reading value" });
    /** @type {MapPlot | null} */
    #plot = null;
    /** @type {number[]} The sample that is nearest to the cuts. */
    #cell = [0, 0];

    /**
     * @param {Pick<import("../context.js").Context, "signal" | "subject">} context
     * @param {(point: number[]) => void} [onPick]
     */
    constructor(context, onPick) {
        this.figure = new Figure(context, "heat-map");
        this.node = this.figure.node;
        if (!onPick) return;
        /** @param {number[]} cell */
        const pick = (cell) => onPick(this.#velocityOf(this.#cell = this.#inside(cell)));
        const { area } = this.figure;
        this.node.append(this.#value);
        Object.assign(area, { tabIndex: 0, role: "application", ariaLabel: "Place of the cuts; the arrows move it" });
        area.addEventListener("click", (event) => pick(this.#cellAt(this.figure.positionOf(event))));
        area.addEventListener("pointermove", (event) => {
            const cell = this.#cellAt(this.figure.positionOf(event));
            if (event.buttons && event.pointerType === "mouse") pick(cell);
            else this.#showValue(cell);
        });
        area.addEventListener("pointerleave", () => this.#showValue(this.#cell));
        area.addEventListener("keydown", (event) => {
            const arrow = ARROWS[event.key];
            if (!arrow || event.altKey) return;
            event.preventDefault();
            pick(this.#cell.map((index, axis) => index + arrow[axis] * (event.shiftKey ? LONG_STRIDE : 1)));
        });
    }

    /** @param {MapPlot} plot */
    show(plot) {
        const drawing = drawingOf(plot);
        this.#plot = plot;
        this.figure.show(drawing);
        if (!plot.point) return;
        const position = [drawing.x.scale.position(plot.point[0]), drawing.y.scale.position(plot.point[1])];
        this.figure.mark(position);
        this.#showValue(this.#cell = this.#cellAt(position));
    }

    get #axes() {
        return this.#plot?.grid.axes ?? [];
    }

    /** @param {number[]} position */
    #cellAt(position) {
        return this.#inside(this.#axes.map(({ length }, axis) => Math.round(position[axis] * (length - 1))));
    }

    /** @param {number[]} cell */
    #inside(cell) {
        return this.#axes.map(({ length }, axis) => clamp(cell[axis], 0, length - 1));
    }

    /** @param {number[]} cell */
    #velocityOf(cell) {
        return this.#axes.map((axis, index) => roundWithin(axis[cell[index]], (axis[1] - axis[0]) / 4));
    }

    /** @param {number[]} cell */
    #showValue(cell) {
        if (!this.#plot) return;
        const { grid, names, units } = this.#plot;
        const value = grid.values[cell[0] * grid.axes[1].length + cell[1]];
        const place = this.#velocityOf(cell).map((velocity) => formatQuantity(velocity, "", 12)).join(", ");
        const size = Number.isNaN(value) ? "is not trusted" : `= ${formatQuantity(value, units[2], 5)}`;
        fill(this.#value, ...labelNodes(label`${names[2]} ${size} at (${place})`));
    }
}
