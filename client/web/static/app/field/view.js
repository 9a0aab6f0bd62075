/** The distribution of a gas, of the species of a mixture side by side, or of compared jobs. */
import { arrange, element, fill, setText } from "../dom.js";
import { clamp, formatNumber } from "../format.js";
import { latestOnly } from "../latest.js";
import { ChartGrid } from "../plot/chart-grid.js";
import { HeatMap } from "../plot/heat-map.js";
import { ZOOM_RANGE } from "../settings.js";
import { button, card, failure, notice } from "../widgets.js";
import { DepthSlider } from "./depth.js";
import { Filmstrip } from "./filmstrip.js";
import { Frames } from "./frames.js";
import { linePlots } from "./lines.js";
import { differencePlots, mapPlot } from "./maps.js";
import { loadLines, loadScene } from "./scene.js";
import { Timeline } from "./timeline.js";
import { timeText } from "./wording.js";

/**
 * @typedef {import("../run/run.js").Source} Source
 * @typedef {import("./scene.js").Scene} Scene
 * @typedef {import("../dom.js").Child} Child
 */

/** @param {Scene} scene @param {string} clock */
function timesApart({ panels }, clock) {
    const readings = panels.map(({ source, index }) => source.run.clock(clock)[index]);
    const others = panels.filter((_, at) => Math.abs(readings[at] - readings[0]) > 1e-6 * readings[0]);
    const list = others.map(({ source, index }) => `${source.entry.key} at ${timeText(source.run, index)}`);
    const text = `Not every job has an output at this time. The nearest are shown: ${list.join(", ")}.`;
    return list.length > 0 && notice("warning", text);
}

/** @param {Scene} scene */
function trustText({ panels }) {
    const error = Math.max(...panels.map(({ source }) => source.run.fieldError(source.species)));
    return `Ratios and logarithms end where the field falls below its error, ${formatNumber(error, 1)} of its peak, `
        + "and are faint within ten times that.";
}

export class FieldView {
    /** @type {Scene | null} What is on the page. */
    scene = null;
    /** @type {HeatMap[]} */
    #maps = [];
    #mapSlots = element("div", { class: "maps" });
    #picture = element("div", { class: "picture" }, this.#mapSlots);
    #message = element("div");
    #trust = element("p", { class: "muted small-print" });
    #lock = element("input", { type: "checkbox", onchange: () => this.#toggleLock() });
    #draw = latestOnly((isStale) => this.#load(isStale).catch((error) => this.#showFailure(error)), this.#picture);

    /**
     * @param {import("../context.js").Context} context @param {Source[]} sources Of one task and dimension.
     * @param {{comparing?: boolean, tools?: Child[], aside?: HTMLElement, onShown?: () => void}} options `aside` goes
     *     beside the heat maps.
     */
    constructor(context, sources, { comparing = false, tools = [], aside, onShown }) {
        const { settings } = context;
        const [{ run }] = sources;
        const evolving = run.result.task === "evolve";
        this.context = context;
        this.sources = sources;
        this.comparing = comparing;
        this.aside = aside;
        this.onShown = onShown;
        this.frames = new Frames(context);
        this.timeline = new Timeline(context, run, this.#draw);
        this.filmstrip = new Filmstrip(this.frames, this.timeline, sources[0]);
        this.profiles = new ChartGrid(context, "profiles");
        this.#picture.append(this.profiles.node);
        this.depth = new DepthSlider(settings);
        settings.watch(["t", "lock", "show", "scale", "plane", "reduce", "zoom", "at", "pair", "clock"], this.#draw,
            context.signal);
        this.node = card(evolving ? "Distribution" : "Collision term",
            element("div", { class: "row tools" }, ...tools, ...this.#tools(evolving, run.dimension === 3)),
            evolving && element("div", { class: "times" }, this.timeline.node, !comparing && this.filmstrip.node),
            this.#message, this.#picture, element("div", { class: "row spread" }, this.depth.node, this.#trust));
    }

    /** @type {import("../context.js").Keys} */
    keys = {
        "p": () => this.timeline.toggle(),
        ",": () => this.timeline.seek(this.timeline.index - 1),
        ".": () => this.timeline.seek(this.timeline.index + 1),
        "l": () => this.#flip("scale", "linear", "log"),
        "m": () => this.#flip("show", "f", "ratio"),
        "+": () => this.#zoom(1),
        "-": () => this.#zoom(-1),
    };

    /** @param {Source[]} sources */
    update(sources) {
        this.sources = sources;
        this.timeline.update(sources[0].run);
        this.#draw();
    }

    /** @param {boolean} evolving @param {boolean} solid */
    #tools(evolving, solid) {
        const { settings } = this.context;
        const zoomButtons = [-1, 1].map((steps) => {
            const node = button(steps < 0 ? "−" : "+", () => this.#zoom(steps), "square");
            return Object.assign(node, { ariaLabel: steps < 0 ? "Zoom out" : "Zoom in", title: "Zoom" });
        });
        const lockHelp = "Keep this time's box and colours at every time";
        return [
            evolving && settings.switch("show", "Quantity", [["f", "f"], ["ratio", "f / Maxwellian"]]),
            settings.switch("scale", "Scale", [["linear", "Linear"], ["log", "Log"], ["loglog", "Log–log"]]),
            solid && settings.switch("reduce", "Reduction", [["slice", "Slice"], ["marginal", "Marginal"]]),
            solid && settings.select("plane", "Plane", [["xy", "vx–vy"], ["xz", "vx–vz"], ["yz", "vy–vz"]]),
            evolving && element("label", { class: "check", title: lockHelp }, this.#lock, "Lock scales"),
            element("span", { class: "row tight" }, ...zoomButtons),
        ];
    }

    /** @param {"scale" | "show"} key @param {string} one @param {string} other */
    #flip(key, one, other) {
        const { settings } = this.context;
        settings.set({ [key]: settings.view[key] === one ? other : one });
    }

    #toggleLock() {
        const { run, index } = this.timeline;
        this.context.settings.set({ lock: this.#lock.checked ? run.times[index] : undefined });
    }

    /** Zooming in closes on the cuts. @param {number} steps */
    #zoom(steps) {
        const { settings } = this.context;
        const zoom = clamp(settings.view.zoom + steps, ZOOM_RANGE[0], ZOOM_RANGE[1]);
        settings.set({ zoom: zoom || undefined, centre: zoom > 0 ? this.scene?.point : undefined });
    }

    /** @param {number[]} place On a heat map. */
    #pick(place) {
        if (!this.scene) return;
        const { point, plane: { shown } } = this.scene;
        this.context.settings.set({ at: point.map((value, axis) => place[shown.indexOf(axis)] ?? value) });
    }

    /** @param {() => boolean} isStale */
    async #load(isStale) {
        const { view } = this.context.settings;
        this.#lock.checked = view.lock !== null;
        const scene = await loadScene(this.frames, this.sources, view, { shared: this.comparing });
        const lines = await loadLines(this.frames, scene);
        if (this.context.signal.aborted) return;
        this.scene = scene;
        const maps = this.#mapPlots(scene, view).map((plot, index) => {
            const map = this.#maps[index] ??= new HeatMap(this.context, (place) => this.#pick(place));
            map.show(plot);
            return map.node;
        });
        arrange(this.#mapSlots, this.aside ? [...maps, this.aside] : maps);
        this.#picture.classList.toggle("wide", maps.length > 1);
        this.profiles.show(new Map(linePlots(scene, lines, view).map((plot, index) => [String(index), plot])));
        this.depth.show(scene, !isStale());
        fill(this.#message, timesApart(scene, view.clock));
        setText(this.#trust, trustText(scene));
        if (!this.comparing) this.filmstrip.update(this.sources[0]);
        this.onShown?.();
    }

    /** @param {Scene} scene @param {import("../settings.js").View} view */
    #mapPlots(scene, view) {
        const { panels } = scene;
        if (!this.comparing || panels.length < 2) return panels.map((panel) => mapPlot(panel, scene, view));
        const pair = [...view.pair].map((key, side) => {
            return panels.find(({ source }) => source.entry.key === key) ?? panels[side];
        });
        return differencePlots(pair, scene, view);
    }

    /** @param {unknown} error */
    #showFailure(error) {
        this.timeline.pause();
        fill(this.#message, failure(error, this.#draw));
    }
}
