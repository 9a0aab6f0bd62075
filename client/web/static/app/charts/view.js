/** The charts of an evolution. A click on one goes to that time. */
import { element, fill } from "../dom.js";
import { card, placeholder, Switch } from "../widgets.js";
import { LineChart } from "./line-chart.js";
import { momentPlots } from "./plots.js";

/** @typedef {import("../../boltz.js").Result} Result */

export class ChartsView {
    #kind = new Switch("Kind of moments", [["central", "Central"], ["raw", "Raw"]], () => this.update(this.result));

    /** @param {Result} result @param {(index: number) => void} onPick @param {AbortSignal} signal */
    constructor(result, onPick, signal) {
        this.result = result;
        this.charts = momentPlots(result, true).map(() => new LineChart(signal, onPick));
        this.slots = this.charts.map(() => element("div"));
        this.node = card("Moments", element("div", { class: "row tools" }, this.#kind.node),
            element("div", { class: "charts" }, ...this.slots));
    }

    /** @param {Result} result */
    update(result) {
        this.result = result;
        momentPlots(result, this.#kind.value === "central").forEach((plot, index) => {
            const [chart, slot] = [this.charts[index], this.slots[index]];
            if (plot.series.length === 0) {
                fill(slot, placeholder(plot.title, "This moment does not exist under the job's mapping."));
                return;
            }
            if (!slot.contains(chart.node)) fill(slot, chart.node);
            chart.show(plot);
        });
    }

    /** @param {number} time */
    mark(time) {
        for (const chart of this.charts) chart.mark(time);
    }
}
