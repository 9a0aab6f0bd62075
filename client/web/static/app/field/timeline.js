/** The choice of an output time: a slider and a play button. At its end it follows a running job. */
import { element, setText } from "../dom.js";
import { button } from "../widgets.js";
import { clamp } from "./colours.js";

const FRAME_MS = 140;
/** Play skips outputs rather than show more frames than this. */
const MOST_FRAMES = 200;

export class Timeline {
    #slider = element("input", { "type": "range", "min": 0, "max": 0, "value": 0, "aria-label": "Time" });
    #play = button("Play", () => this.toggle());
    #label = element("span", { class: "reading" });
    /** @type {string[]} */
    #labels = [];
    /** @type {symbol | null} */
    #playback = null;
    node = element("div", { class: "row slider" }, this.#play, this.#slider, this.#label);

    /** @param {() => Promise<void>} onSeek Settles once the chosen time is shown. @param {AbortSignal} signal */
    constructor(onSeek, signal) {
        this.onSeek = onSeek;
        this.#slider.addEventListener("input", () => this.seek(this.index));
        signal.addEventListener("abort", () => this.pause());
    }

    get index() {
        return this.#slider.valueAsNumber;
    }

    get #atEnd() {
        return this.index >= this.#labels.length - 1;
    }

    /** @param {string[]} labels One for each output. */
    setOutputs(labels) {
        const following = this.#atEnd;
        this.#labels = labels;
        this.#slider.max = String(labels.length - 1);
        this.#slider.disabled = this.#play.disabled = labels.length < 2;
        this.#label.style.minWidth = `${labels.reduce((longest, { length }) => Math.max(longest, length), 0)}ch`;
        this.#move(following ? Infinity : this.index);
    }

    /** @param {number} index */
    seek(index) {
        this.pause();
        this.#move(index);
        this.onSeek();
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
        let index = this.#atEnd ? 0 : this.index;
        while (this.#playback === playback) {
            this.#move(index);
            if (this.#atEnd) this.pause();
            await Promise.all([this.onSeek(), new Promise((resolve) => setTimeout(resolve, FRAME_MS))]);
            index += Math.ceil(this.#labels.length / MOST_FRAMES);
        }
    }

    /** @param {number} index */
    #move(index) {
        this.#slider.valueAsNumber = clamp(index, 0, this.#labels.length - 1);
        this.#slider.ariaValueText = this.#labels[this.index];
        setText(this.#label, this.#labels[this.index]);
    }
}
