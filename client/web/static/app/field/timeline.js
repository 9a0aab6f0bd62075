/** The choice of an output time: a slider and a play button. At its end it follows a running job. */
import { hasEnded } from "../../boltz.js";
import { element, fill, setText } from "../dom.js";
import { clamp, formatNumber } from "../format.js";
import { nearestIndex } from "../run/run.js";
import { button } from "../widgets.js";
import { timeText } from "./wording.js";

const FRAME_MS = 140;
/** Play skips outputs rather than show more frames than this. */
const MOST_FRAMES = 200;

export class Timeline {
    #slider = element("input", { "type": "range", "min": 0, "max": 0, "value": 0, "aria-label": "Time" });
    #play = button("Play", () => this.toggle());
    #label = element("span", { class: "reading time" });
    /** @type {symbol | null} */
    #playback = null;
    node = element("div", { class: "row slider" }, this.#play, this.#slider, this.#label);

    /**
     * @param {import("../context.js").Context} context @param {import("../run/run.js").Run} run
     * @param {() => Promise<void>} shown Settles once the chosen time is on the page.
     */
    constructor({ settings, signal }, run, shown) {
        this.settings = settings;
        this.run = run;
        this.shown = shown;
        this.#slider.addEventListener("input", () => this.seek(this.#slider.valueAsNumber));
        settings.watch(["t"], () => this.update(this.run), signal);
        signal.addEventListener("abort", () => this.pause());
    }

    get index() {
        return nearestIndex(this.run.times, this.settings.view.t);
    }

    get #last() {
        return this.run.times.length - 1;
    }

    /** @param {import("../run/run.js").Run} run */
    update(run) {
        this.run = run;
        const { index } = this;
        this.#slider.max = String(this.#last);
        this.#slider.valueAsNumber = index;
        this.#slider.disabled = this.#play.disabled = this.#last < 1;
        this.#slider.ariaValueText = timeText(run, index);
        fill(this.#label, element("strong", {}, timeText(run, index)),
            run.collisions && element("span", {}, `${formatNumber(run.collisions[index], 3)} collision times`));
    }

    /** @param {number} index */
    seek(index) {
        this.pause();
        this.#move(index);
    }

    pause() {
        this.#playback = null;
        setText(this.#play, "Play");
    }

    async toggle() {
        if (this.#playback) {
            this.pause();
            return;
        }
        const playback = this.#playback = Symbol();
        setText(this.#play, "Pause");
        let index = this.index === this.#last ? 0 : this.index;
        while (this.#playback === playback) {
            this.#move(index);
            if (index >= this.#last) this.pause();
            await Promise.all([this.shown(), new Promise((resolve) => setTimeout(resolve, FRAME_MS))]);
            index += Math.ceil(this.run.times.length / MOST_FRAMES);
        }
    }

    /** @param {number} index */
    #move(index) {
        const following = index >= this.#last && !hasEnded(this.run.job);
        this.settings.set({ t: following ? undefined : this.run.times[clamp(index, 0, this.#last)] });
    }
}
