/** Transport coefficients against temperature: those of one job, with a table, or of several. */
import { element, fill } from "../dom.js";
import { formatNumber, humanise, withUnit } from "../format.js";
import { label, symbol } from "../label.js";
import { ChartGrid } from "../plot/chart-grid.js";
import { MUTED } from "../plot/look.js";
import { unitOf } from "../units.js";
import { card } from "../widgets.js";

/** @typedef {import("../run/run.js").Source} Source @typedef {import("../plot/line-chart.js").Plot} Plot */

const SYMBOLS = /** @type {const} */ ([
    ["viscosity", "η"], ["conductivity", "λ"], ["diffusion", "D"], ["prandtl_number", "Pr"],
    ["thermal_diffusion_factor", "α_T"],
]);
/** An axis spans at least this share of its values, so that a constant does not look like noise. */
const LEAST_SPAN = 1e-3;

/** @param {Source} source */
function recordsOf({ run }) {
    return [...run.result.transport ?? []].sort((a, b) => a.temperature - b.temperature);
}

/** @param {Source[]} sources @param {import("../settings.js").View} view */
function transportPlots(sources, view) {
    const { result } = sources[0].run;
    const x = { name: ["T"], unit: unitOf(result, "temperature"), log: view.x === "log" };
    /** @type {Map<string, Plot>} */
    const plots = new Map();
    for (const [key, name] of SYMBOLS) {
        const series = sources.flatMap((source) => {
            const records = recordsOf(source);
            const temperatures = records.map(({ temperature }) => temperature);
            const own = { ...source.entry, x: temperatures, y: records.map((record) => record[key] ?? NaN) };
            if (sources.length > 1) return [own];
            const y = records.map((record) => record.first_approximation[key] ?? NaN);
            const first = { key: "first", name: ["First approximation"], colour: MUTED, dash: 1, x: temperatures, y };
            return [{ ...own, name: symbol(name) }, { ...first, column: label`${symbol(name)}, first approximation` }];
        }).filter(({ y }) => y.some(Number.isFinite));
        if (series.length === 0) continue;
        const covers = [1 - LEAST_SPAN, 1 + LEAST_SPAN].map((factor) => factor * series[0].y[0]);
        const log = view.y === "log" && series.every(({ y }) => y.every((value) => value > 0));
        plots.set(key, {
            title: [humanise(key)], x, y: { name: symbol(name), unit: unitOf(result, key), log, covers }, series,
        });
    }
    return plots;
}

/** @param {Source} source */
function table(source) {
    const records = recordsOf(source);
    const keys = /** @type {const} */ (["temperature", ...SYMBOLS.map(([key]) => key)])
        .filter((key) => records[0][key] !== null);
    const titles = keys.map((key) => {
        return element("th", { scope: "col" }, withUnit(humanise(key), unitOf(source.run.result, key)));
    });
    const rows = records.map((record) => {
        return element("tr", {}, ...keys.map((key) => element("td", {}, formatNumber(record[key], 6))));
    });
    return element("div", { class: "coefficients", tabindex: 0 }, element("table", { class: "moments" },
        element("thead", {}, element("tr", {}, ...titles)), element("tbody", {}, ...rows)));
}

export class TransportView {
    #table = element("div");

    /** @param {import("../context.js").Context} context @param {Source[]} sources */
    constructor(context, sources) {
        const { settings } = context;
        this.settings = settings;
        this.sources = sources;
        this.grid = new ChartGrid(context, "charts");
        settings.watch(["x", "y"], () => this.update(this.sources), context.signal);
        this.node = card("Transport coefficients",
            element("div", { class: "row tools" }, settings.logBox("x", "Log temperature"),
                settings.logBox("y", "Log values")),
            this.grid.node, this.#table);
    }

    /** @param {Source[]} sources */
    update(sources) {
        this.sources = sources;
        this.grid.show(transportPlots(sources, this.settings.view));
        fill(this.#table, sources.length === 1 && table(sources[0]));
    }
}
