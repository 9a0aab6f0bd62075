/** Line charts in a grid. Each keeps its place, its canvas and the focus while others come and go. */
import { arrange, element } from "../dom.js";
import { LineChart } from "./line-chart.js";

export class ChartGrid {
    /** @type {Map<string, LineChart>} */
    #charts = new Map();

    /**
     * @param {import("../context.js").Context} context @param {string} look Its class.
     * @param {(x: number) => void} [onPick]
     */
    constructor(context, look, onPick) {
        this.node = element("div", { class: look });
        this.context = context;
        this.onPick = onPick;
    }

    /** @param {Map<string, import("./line-chart.js").Plot>} plots */
    show(plots) {
        const nodes = [...plots].map(([key, plot]) => {
            const chart = this.#charts.get(key) ?? new LineChart(this.context, this.onPick);
            this.#charts.set(key, chart);
            chart.show(plot);
            return chart.node;
        });
        arrange(this.node, nodes);
    }

    /** @param {number} x */
    mark(x) {
        for (const chart of this.#charts.values()) chart.mark(x);
    }
}
