/** Everything on a job's page that needs an output. */
import { element, fill } from "../dom.js";
import { FieldView } from "../field/view.js";
import { momentsCard } from "../moments/table.js";
import { MomentsView } from "../moments/view.js";
import { gasesOf } from "../run/sources.js";
import { TransportView } from "../transport/view.js";
import { card } from "../widgets.js";
import { Downloads, resultButtons } from "./downloads.js";
import { solverCard } from "./tables.js";

/** @typedef {import("../run/run.js").Run} Run */

/** @param {Run} run @returns {import("../run/run.js").Source[]} */
const wholeOf = (run) => [{ ...gasesOf(run)[0], species: null }];

export class Outputs {
    #table = element("div");
    #solver = element("div");

    /** @param {import("../context.js").Context} context @param {Run} run */
    constructor(context, run) {
        const { client, settings } = context;
        const { task } = run.result;
        this.settings = settings;
        this.downloads = task === "transport" ? null : new Downloads(client, run);
        const moments = task === "evolve" ? new MomentsView(context, wholeOf(run)) : null;
        const options = { aside: moments?.speciesGrid.node, onShown: () => this.#showScene() };
        this.field = task === "transport" ? null : new FieldView(context, gasesOf(run), options);
        this.charts = task === "transport" ? new TransportView(context, wholeOf(run)) : moments;
        const chooser = task === "collide" && run.species.length > 1 && settings.speciesMenu(run.species);
        settings.watch(["of"], () => this.#showScene());
        this.node = element("div", { class: "stack" }, this.field?.node, this.charts?.node,
            chooser && element("div", {}, chooser),
            element("div", { class: "tables" },
                element("div", { class: "stack" }, this.#table,
                    this.downloads?.node ?? card("Downloads", resultButtons(client, run.job, "Coefficients"))),
                this.#solver));
    }

    /** @param {Run} run */
    update(run) {
        this.field?.update(gasesOf(run));
        this.charts?.update(wholeOf(run));
        fill(this.#solver, solverCard(run));
    }

    #showScene() {
        const scene = this.field?.scene;
        if (!scene) return;
        this.downloads?.show(scene);
        fill(this.#table, momentsCard(scene, this.settings.view.of));
    }
}
