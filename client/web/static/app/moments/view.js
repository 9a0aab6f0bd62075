/** The charts of one evolution or of several. A click on one goes to that time. */
import { hasEnded } from "../../boltz.js";
import { element, setText } from "../dom.js";
import { OverlayPanel } from "../overlay/view.js";
import { ChartGrid } from "../plot/chart-grid.js";
import { commonClock, nearestIndex } from "../run/run.js";
import { gasesOf, speciesAmong } from "../run/sources.js";
import { acceptDrops, card } from "../widgets.js";
import { BY_SPECIES, momentPlots } from "./plots.js";

/** @typedef {import("../run/run.js").Source} Source */

const MOST_BESIDE = 2;

export class MomentsView {
    #notes = element("p", { class: "muted" });

    /** @param {import("../context.js").Context} context @param {Source[]} sources The whole gas of each job. */
    constructor(context, sources) {
        const { settings } = context;
        const names = speciesAmong(sources.map(({ run }) => run));
        this.context = context;
        this.sources = sources;
        /** @param {number} reading */
        const goTo = (reading) => {
            const [{ run }] = this.sources;
            settings.set({ t: run.times[nearestIndex(run.clock(this.#clock), reading)] });
        };
        this.grid = new ChartGrid(context, "charts", goTo);
        /** The first charts of a mixture's species, which belong beside their fields. */
        this.speciesGrid = new ChartGrid(context, "exchange", goTo);
        this.overlay = new OverlayPanel(context.overlay, () => this.update(this.sources));
        this.clockSwitch = settings.switch("clock", "Unit of time", [
            ["time", "Time"], ["collisions", "Collision times"],
        ]);
        settings.watch(["moments", "of", "clock", "x", "y"], () => this.update(this.sources), context.signal);
        settings.watch(["t"], () => this.#markTime(), context.signal);
        this.node = card("Moments",
            element("div", { class: "row tools" },
                names.length > 0 && settings.speciesMenu(names),
                settings.switch("moments", "Kind of moments", [["central", "Central"], ["raw", "Raw"]]),
                this.clockSwitch, settings.logBox("x", "Log time"), settings.logBox("y", "Log values"),
                this.overlay.button),
            this.overlay.node, this.grid.node, this.#notes);
        acceptDrops(this.node, (files) => this.overlay.take(files));
    }

    get #clock() {
        return commonClock(this.sources.map(({ run }) => run), this.context.settings.view.clock);
    }

    /** @param {Source[]} sources */
    update(sources) {
        const { view } = this.context.settings;
        const runs = sources.map(({ run }) => run);
        this.sources = sources;
        this.clockSwitch.hidden = commonClock(runs, "collisions") === "time";
        const chosen = sources.map((source) => {
            return { ...source, species: view.of !== null && source.run.species.includes(view.of) ? view.of : null };
        });
        const species = gasesOf(runs[0]);
        const marks = this.overlay.marksFor(runs[0], this.#clock);
        const { plots, notes } = momentPlots(chosen, species, view, marks, runs.every(({ job }) => hasEnded(job)));
        const beside = [...plots].filter(([key]) => key.endsWith(BY_SPECIES)).slice(0, MOST_BESIDE);
        for (const [key] of beside) plots.delete(key);
        this.speciesGrid.show(new Map(beside));
        this.grid.show(plots);
        setText(this.#notes, notes.join(" "));
        this.#markTime();
    }

    #markTime() {
        const [{ run }] = this.sources;
        const reading = run.clock(this.#clock)[nearestIndex(run.times, this.context.settings.view.t)];
        for (const grid of [this.grid, this.speciesGrid]) grid.mark(reading);
    }
}
