/** One frame on the page: its heat map, the two cuts through it, and the value under the pointer. */
import { LineChart } from "../charts/line-chart.js";
import { element, fill, withSubscripts } from "../dom.js";
import { axisTitle, formatQuantity, roundWithin } from "../format.js";
import { fieldUnit, unitOf } from "../units.js";
import { linearScale, logarithmicScale } from "./colours.js";
import { HeatMap } from "./heat-map.js";

/**
 * @typedef {import("./frames.js").Frame} Frame
 * @typedef {object} Look
 * @property {number} peak The top of the colour scale.
 * @property {number | null} decades The span of a logarithmic scale; null for a linear one.
 * @property {string | null} integrated The axis of a marginal.
 */

/** "vx" as "v_x". @param {string} name */
const symbol = (name) => `v_${name.slice(1)}`;

/** @param {number} floor @returns {(value: number) => number} */
const gapBelow = (floor) => (value) => (value < floor ? NaN : value);

export class Picture {
    #map = new HeatMap((cell) => this.#pick(cell), (cell) => this.#showValue(cell));
    #value = element("p", { class: "reading value" });
    /** @type {{frame: Frame, look: Look, name: string, unit: string} | null} */
    #shown = null;

    /**
     * @param {import("../../boltz.js").Result} result @param {import("./viewpoint.js").Viewpoint} viewpoint
     * @param {import("../dom.js").Child[]} sliders They go right under the heat map. @param {AbortSignal} signal
     */
    constructor(result, viewpoint, sliders, signal) {
        this.result = result;
        this.viewpoint = viewpoint;
        this.speedUnit = unitOf(result, "velocity");
        this.cuts = [new LineChart(signal), new LineChart(signal)];
        this.node = element("div", { class: "picture" },
            element("div", { class: "stack" }, this.#map.node, this.#value, ...sliders),
            element("div", { class: "cuts" }, ...this.cuts.map((cut) => cut.node)));
    }

    /** @param {Frame} frame @param {Look} look */
    show(frame, look) {
        const { peak, decades, integrated } = look;
        const signed = frame.quantity === "Q";
        const name = integrated ? `∫ ${frame.quantity} d${symbol(integrated)}` : frame.quantity;
        const unit = fieldUnit(this.result, integrated ? 1 : 0);
        const scale = decades ? logarithmicScale(peak, signed, decades) : linearScale(peak, signed);
        this.#shown = { frame, look, name, unit };
        const titles = frame.names.map((axis) => axisTitle(symbol(axis), this.speedUnit));
        this.#map.draw(frame, scale, [...titles, axisTitle(name, unit)]);
        this.#showCuts();
    }

    /** @param {number[]} cell */
    #pick(cell) {
        this.#shown?.frame.axes.forEach((axis, index) => {
            this.viewpoint.point[this.viewpoint.shown[index]] = axis[cell[index]];
        });
        this.#showCuts();
    }

    #showCuts() {
        if (!this.#shown) return;
        const { frame, look: { peak, decades }, name, unit } = this.#shown;
        const signed = frame.quantity === "Q";
        const [column, row] = this.viewpoint.cell(frame.axes);
        const lines = [
            frame.axes[0].map((_, x) => frame.values[x * frame.shape[1] + row]),
            frame.axes[1].map((_, y) => frame.values[column * frame.shape[1] + y]),
        ];
        const floor = decades ? peak / 10 ** decades : -Infinity;
        const magnitudes = decades !== null && signed;
        const places = [this.#place(frame, 1, row), this.#place(frame, 0, column)];
        this.cuts.forEach((cut, axis) => cut.show({
            title: `Cut at ${places[axis]}`,
            x: { name: symbol(frame.names[axis]), unit: this.speedUnit, values: frame.axes[axis] },
            y: {
                name: magnitudes ? `|${name}|` : name,
                unit,
                logarithmic: decades !== null,
                range: decades ? [floor, peak] : [signed ? -peak : 0, peak],
            },
            // A gap, since a line along the floor would look like a tail.
            series: [{ name, values: lines[axis].map(magnitudes ? Math.abs : Number).map(gapBelow(floor)) }],
        }));
        this.#map.showCuts([column, row]);
        this.#showValue(null);
    }

    /** @param {Frame} frame @param {number} axis @param {number} index */
    #place({ names, axes }, axis, index) {
        const velocity = roundWithin(axes[axis][index], (axes[axis][1] - axes[axis][0]) / 10);
        return `${symbol(names[axis])} = ${formatQuantity(velocity, this.speedUnit, 12)}`;
    }

    /** @param {number[] | null} hovered */
    #showValue(hovered) {
        if (!this.#shown) return;
        const { frame, name, unit } = this.#shown;
        const [column, row] = hovered ?? this.viewpoint.cell(frame.axes);
        const value = formatQuantity(frame.values[column * frame.shape[1] + row], unit, 5);
        const place = `${this.#place(frame, 0, column)}, ${this.#place(frame, 1, row)}`;
        fill(this.#value, ...withSubscripts(`${name} = ${value} at ${place}`));
    }
}
