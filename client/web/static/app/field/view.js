/** The distribution of a job, with the controls that choose its time, plane and colours. */
import { element, fill, withSubscripts } from "../dom.js";
import { formatQuantity } from "../format.js";
import { unitOf } from "../units.js";
import { button, card, messageOf, notice, select, Switch } from "../widgets.js";
import { clamp } from "./colours.js";
import { Frames } from "./frames.js";
import { Picture } from "./picture.js";
import { Timeline } from "./timeline.js";
import { AXES, Viewpoint } from "./viewpoint.js";

/** @typedef {import("../../boltz.js").Result} Result */

/** A species is shown this many of its thermal speeds far. */
const SHOWN_SPEEDS = 6;

export class FieldView {
    #redraw = () => this.#draw();
    #colours = new Switch("Colour scale", [["linear", "Linear"], ["log", "Log"]], this.#redraw);
    #fit = element("input", { type: "checkbox", onchange: this.#redraw });
    #kind = new Switch("Reduction", [["slice", "Slice"], ["marginal", "Marginal"]], this.#redraw);
    #plane = select("Plane", [["2", "vx–vy"], ["1", "vx–vz"], ["0", "vy–vz"]], this.#redraw);
    #depth = element("input", { "type": "range", "min": 0, "max": 100, "aria-label": "Position of the slice" });
    #depthLabel = element("span", { class: "reading" });
    #depthRow = element("div", { class: "row slider" }, element("span", {}, "Slice"), this.#depth, this.#depthLabel);
    #message = element("div");
    /** @type {Map<string, number>} The largest value seen in each kind of image. */
    #peaks = new Map();
    /** @type {Promise<void> | null} */
    #loading = null;
    #stale = false;

    /**
     * @param {Result} result With at least one output. @param {import("../../boltz.js").Box} box
     * @param {() => void} onChange Called when the time or the viewpoint changes. @param {AbortSignal} signal
     */
    constructor(result, box, onChange, signal) {
        const solid = result.dimension === 3;
        const evolving = result.task === "evolve";
        this.result = result;
        this.onChange = onChange;
        this.frames = new Frames(result.id, signal);
        this.viewpoint = new Viewpoint(box, result.moments[0].velocity);
        const names = (result.moments[0].species ?? []).map(({ name }) => name);
        const chooser = select("Species", names.map((name) => [name, name]), () => {
            this.#chooseSpecies(chooser.selectedIndex);
            this.#draw();
        });
        if (names.length > 0) this.#chooseSpecies(0);
        this.timeline = new Timeline(this.#redraw, signal);
        const sliders = [evolving && this.timeline.node, solid && this.#depthRow];
        this.picture = new Picture(result, this.viewpoint, sliders, signal);
        this.#depth.addEventListener("input", () => {
            this.viewpoint.sliceFraction = this.#depth.valueAsNumber / 100;
            this.#draw();
        });
        this.node = card(evolving ? "Distribution f" : "Collision term Q",
            element("div", { class: "row tools" }, names.length > 1 && chooser,
                solid && this.#kind.node, solid && this.#plane, this.#colours.node,
                (solid || evolving) && element("label", { class: "check" }, this.#fit, "Fit colours to each frame"),
                element("span", { class: "row" },
                    button("Zoom out", () => this.#zoom(-1)), button("Zoom in", () => this.#zoom(1)))),
            this.#message, this.picture.node);
    }

    /** @type {import("../main.js").Keys} */
    keys = {
        "p": () => this.timeline.toggle(),
        ",": () => this.timeline.seek(this.timeline.index - 1),
        ".": () => this.timeline.seek(this.timeline.index + 1),
        "l": () => this.#colours.chooseNext(),
        "+": () => this.#zoom(1),
        "-": () => this.#zoom(-1),
    };

    /** The moments at the chosen time. */
    get record() {
        return this.result.moments[this.timeline.index];
    }

    /** @param {Result} result */
    update(result) {
        this.result = result;
        const unit = unitOf(result, "time");
        this.timeline.setOutputs(result.moments.map(({ time }) => `t = ${formatQuantity(time, unit, 5)}`));
        this.#draw();
    }

    /** @param {number} index */
    #chooseSpecies(index) {
        const records = this.result.moments.flatMap(({ species }) => species?.[index] ?? []);
        const speeds = records.map(({ pressure_tensor: tensor, mass_density: mass }) =>
            Math.sqrt((tensor?.[0][0] ?? NaN) / mass));
        const [{ name, velocity }] = records;
        this.viewpoint.species = name;
        if (velocity) this.viewpoint.focus(velocity, SHOWN_SPEEDS * Math.max(speeds[0], speeds[speeds.length - 1]));
    }

    /** @param {number} steps */
    #zoom(steps) {
        this.viewpoint.zoom(steps);
        this.#draw();
    }

    /** One request runs at a time, and positions that the slider passed meanwhile are skipped. */
    #draw() {
        const { viewpoint } = this;
        viewpoint.normal = Number(this.#plane.value);
        viewpoint.marginal = this.#kind.value === "marginal";
        this.#depthRow.hidden = !viewpoint.sliced;
        if (viewpoint.sliced) {
            const place = formatQuantity(viewpoint.point[viewpoint.normal], this.picture.speedUnit, 6);
            this.#depth.valueAsNumber = Math.round(100 * viewpoint.sliceFraction);
            this.#depth.ariaValueText = place;
            fill(this.#depthLabel, ...withSubscripts(`v_${AXES[viewpoint.normal]} = ${place}`));
        }
        this.onChange();
        this.#stale = true;
        return this.#loading ??= this.#loadUntilCurrent();
    }

    async #loadUntilCurrent() {
        this.picture.node.ariaBusy = "true";
        while (this.#stale) {
            this.#stale = false;
            await this.#load().then(() => fill(this.#message), (error) => {
                this.timeline.pause();
                fill(this.#message, notice("error", messageOf(error), " ", button("Try again", this.#redraw, "small")));
            });
        }
        this.picture.node.ariaBusy = null;
        this.#loading = null;
    }

    async #load() {
        const { normal, marginal } = this.viewpoint;
        const query = this.viewpoint.query();
        const kind = `${normal} ${marginal} ${query.species}`;
        const { moments } = this.result;
        // The first and last outputs nearly always hold the peak, so colours keep their meaning during play.
        const records = this.#peaks.has(kind) ? [this.record] : [this.record, moments[0], moments[moments.length - 1]];
        const times = [...new Set(records.map(({ time }) => time))];
        const frames = await Promise.all(times.map((time) => this.frames.get({ ...query, time })));
        const peak = Math.max(this.#peaks.get(kind) ?? 0, ...frames.map((frame) => frame.peak));
        this.#peaks.set(kind, peak);
        if (this.frames.signal.aborted || normal !== this.viewpoint.normal) return;
        this.picture.show(frames[0], {
            peak: (this.#fit.checked ? frames[0].peak : peak) || 1,
            decades: this.#colours.value === "log" ? this.#trustedDecades() : null,
            integrated: marginal ? `v${AXES[normal]}` : null,
        });
    }

    /** Below the error of the solution a logarithmic scale would show only ripples. */
    #trustedDecades() {
        const error = this.result.error_estimate ?? Number(this.result.solver?.accuracy ?? 1e-4);
        return clamp(Math.round(-Math.log10(error)), 2, 14);
    }
}
