/** The slider that moves a slice through a 3D field. */
import { element, fill, labelNodes } from "../dom.js";
import { roundWithin } from "../format.js";
import { plain } from "../label.js";
import { wordingOf } from "./wording.js";

const STEPS = 100;

export class DepthSlider {
    #slider = element("input", { "type": "range", "min": 0, "max": STEPS, "aria-label": "Position of the slice" });
    #label = element("span", { class: "reading" });
    node = element("div", { class: "row slider depth", hidden: true }, "Slice", this.#slider, this.#label);

    /** @param {import("../settings.js").Settings} settings */
    constructor(settings) {
        this.settings = settings;
    }

    /** @param {import("./scene.js").Scene} scene @param {boolean} current Else the slider is ahead, and stays. */
    show(scene, current) {
        const { plane: { normal, kept }, point, panels } = scene;
        this.node.hidden = normal === null || !kept.includes(normal);
        if (normal === null) return;
        const { centre, reach } = panels.map(({ whole }) => whole).reduce((a, b) => (b.reach > a.reach ? b : a));
        const place = wordingOf(scene, this.settings.view).place(normal);
        if (current) {
            this.#slider.valueAsNumber = Math.round(STEPS * ((point[normal] - centre[normal]) / reach + 1) / 2);
        }
        this.#slider.ariaValueText = plain(place);
        fill(this.#label, ...labelNodes(place));
        this.#slider.oninput = () => {
            const depth = roundWithin(centre[normal] + (2 * this.#slider.valueAsNumber / STEPS - 1) * reach,
                reach / STEPS);
            this.settings.set({ at: point.map((value, axis) => (axis === normal ? depth : value)) });
        };
    }
}
