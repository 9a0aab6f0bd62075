/** Pictures of a job's initial data, before it runs. */
import { element, fill } from "../dom.js";
import { velocityName } from "../field/wording.js";
import { label } from "../label.js";
import { SEQUENTIAL } from "../plot/colours.js";
import { HeatMap } from "../plot/heat-map.js";
import { extremes, linearScale } from "../plot/scale.js";
import { fieldUnit } from "../units.js";

export class Preview {
    node = element("div", { class: "preview" });
    /** @type {HeatMap[]} */
    #maps = [];
    #context = { signal: new AbortController().signal, subject: { title: "Initial data", stem: "initial" } };

    /** @param {import("../../boltz.js").Preview} preview @param {number} dimension @param {boolean} inSi */
    show({ pictures }, dimension, inSi) {
        const speedUnit = inSi ? "m/s" : "";
        const nodes = pictures.map(({ species, axes, values }, index) => {
            const map = this.#maps[index] ??= new HeatMap(this.#context);
            map.show({
                title: [species ?? "Initial data"],
                grid: { axes, values },
                colouring: { palette: SEQUENTIAL, scale: linearScale(0, extremes([values])[1] || 1) },
                names: [velocityName(0), velocityName(1), dimension === 3 ? label`∫ f dv_z` : ["f"]],
                units: [speedUnit, speedUnit, fieldUnit({ units: inSi ? {} : null, task: "evolve" }, dimension - 2)],
            });
            return map.node;
        });
        fill(this.node, ...nodes);
        this.node.classList.remove("stale");
    }

    /** The pictures are of the job as it was. */
    showStale() {
        this.node.classList.add("stale");
    }
}
