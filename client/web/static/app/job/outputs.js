/** Everything on a job's page that needs an output. The parts share one chosen time. */
import { ChartsView } from "../charts/view.js";
import { element, fill } from "../dom.js";
import { FieldView } from "../field/view.js";
import { Downloads } from "./downloads.js";
import { momentsCard, solverCard } from "./tables.js";

export class Outputs {
    #moments = element("div");
    #solver = element("div");

    /**
     * @param {import("./watch.js").Snapshot} snapshot @param {import("../../boltz.js").Box} box
     * @param {AbortSignal} signal
     */
    constructor({ job, result }, box, signal) {
        this.field = new FieldView(result, box, () => this.#showChosenTime(), signal);
        const { timeline } = this.field;
        this.charts = result.task === "evolve" ? new ChartsView(result, (index) => timeline.seek(index), signal) : null;
        this.downloads = new Downloads(job, this.field);
        this.node = element("div", { class: "stack" }, this.field.node, this.charts?.node,
            element("div", { class: "tables" },
                element("div", { class: "stack" }, this.#moments, this.downloads.node), this.#solver));
    }

    /** @param {import("../../boltz.js").Result} result */
    update(result) {
        this.charts?.update(result);
        this.field.update(result);
        fill(this.#solver, solverCard(result));
    }

    #showChosenTime() {
        const { result, record } = this.field;
        this.charts?.mark(record.time);
        this.downloads.update();
        fill(this.#moments, momentsCard(result, record, this.field.viewpoint.species));
    }
}
