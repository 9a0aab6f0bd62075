/** A run at a glance: small pictures from its first output to its last. A click on one goes to its time. */
import { hasEnded } from "../../boltz.js";
import { element, fill } from "../dom.js";
import { latestOnly } from "../latest.js";
import { imageOf } from "../plot/colours.js";
import { mapPlot } from "./maps.js";
import { loadScene } from "./scene.js";

const PICTURES = 6;
const POINTS = 49;
/** The pictures crowd towards the start, where a gas changes fastest. */
const CROWDING = 1.5;

export class Filmstrip {
    node = element("div", { "class": "filmstrip", "role": "group", "aria-label": "Times" });
    #shown = "";
    #load = latestOnly(() => this.#draw().catch(() => fill(this.node)), this.node); // the large picture says why

    /**
     * @param {import("./frames.js").Frames} frames @param {import("./timeline.js").Timeline} timeline
     * @param {import("../run/run.js").Source} source
     */
    constructor(frames, timeline, source) {
        this.frames = frames;
        this.timeline = timeline;
        this.source = source;
    }

    /** @param {import("../run/run.js").Source} source */
    update(source) {
        const { show, scale, plane, reduce, lock } = this.timeline.settings.view;
        const { job, times } = source.run;
        const wanted = JSON.stringify([show, scale, plane, reduce, lock, source.species, times.length]);
        this.source = source;
        if (wanted === this.#shown || !hasEnded(job) || times.length < 2) return;
        this.#shown = wanted;
        this.#load();
    }

    async #draw() {
        const { source, timeline } = this;
        const last = source.run.times.length - 1;
        const spaced = Array.from({ length: PICTURES }, (_, at) => {
            return Math.min(Math.max(Math.round(last * (at / (PICTURES - 1)) ** CROWDING), at), last);
        });
        const view = { ...timeline.settings.view, zoom: 0, at: null };
        const scenes = [];
        for (const index of new Set(spaced)) { // one by one, which leaves connections for the large picture
            const t = source.run.times[index];
            scenes.push(await loadScene(this.frames, [source], { ...view, t }, { shared: false, points: POINTS }));
        }
        // A ratio keeps its shape as it fades, which only common colours show.
        const peers = view.show === "ratio" ? scenes.flatMap(({ panels }) => panels) : undefined;
        fill(this.node, ...scenes.map((scene) => {
            const [panel] = scene.panels;
            const { grid, colouring, note: title } = mapPlot(panel, scene, view, peers);
            const onclick = () => timeline.seek(panel.index);
            return element("button", { "type": "button", title, "aria-label": title, onclick },
                imageOf(grid, colouring));
        }));
    }
}
