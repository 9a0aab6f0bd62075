/** What every plot has on the page: a title, a canvas that follows its size and the theme, and two ways to save it. */
import { element, fill, labelNodes } from "../dom.js";
import { plain } from "../label.js";
import { csvFile, plainWords, save } from "../save.js";
import { actionButton } from "../widgets.js";
import { lookOf } from "./look.js";
import { pictureFile } from "./print.js";
import { render } from "./render.js";

/** @typedef {import("./render.js").Drawing} Drawing */

const TYPE = 12;
/** Drawing gives way to the user after so long, however many figures wait. */
const TURN_MS = 30;

/** @type {Set<() => void>} */
const waiting = new Set();

function drawWaiting() {
    const start = performance.now();
    for (const draw of waiting) {
        if (performance.now() - start > TURN_MS) break;
        waiting.delete(draw);
        draw();
    }
    if (waiting.size > 0) setTimeout(drawWaiting);
}

export class Figure {
    /** Lies exactly over the plot's area, for marks and the pointer. */
    area = element("div", { class: "area" });
    legend = element("div", { class: "legend" });
    #canvas = element("canvas", { role: "img" });
    #surface = element("div", { class: "surface" }, this.#canvas, this.area);
    #title = element("h3");
    /** A saved picture takes its colours from this. */
    #paper = element("span", { "data-theme": "light", "hidden": true });
    /** @type {Drawing | null} */
    drawing = null;
    /** @type {import("./render.js").Rendering | null} */
    #chart = null;
    #drawnSize = "";

    /** @param {Pick<import("../context.js").Context, "signal" | "subject">} context @param {string} kind */
    constructor({ signal, subject }, kind) {
        this.subject = subject;
        this.buttons = [
            this.#saveButton("PNG", (drawing) => pictureFile(drawing, subject.title, lookOf(this.#paper))),
            this.#saveButton("CSV", async (drawing) => csvFile(drawing.columns())),
        ];
        this.node = element("figure", { class: `figure ${kind}` },
            element("figcaption", {}, this.#title, ...this.buttons), this.legend, this.#surface, this.#paper);
        const observer = new ResizeObserver(() => this.#size !== this.#drawnSize && this.#schedule());
        observer.observe(this.#surface);
        addEventListener("theme-changed", () => this.#schedule(), { signal });
        signal.addEventListener("abort", () => {
            observer.disconnect();
            waiting.delete(this.#draw);
            this.#chart?.destroy();
            this.drawing = null;
        });
    }

    /** @param {Drawing} drawing */
    show(drawing) {
        const title = plain(drawing.title);
        this.drawing = drawing;
        fill(this.#title, ...labelNodes(drawing.title));
        this.#title.title = this.node.ariaLabel = title;
        const axes = `${plain(drawing.y.title)} against ${plain(drawing.x.title)}`;
        this.#canvas.ariaLabel = drawing.map ? `${plain(drawing.map.title)} over ${axes}` : axes;
        for (const button of this.buttons) button.ariaLabel = `Save ${title} as ${button.textContent}`;
        this.#schedule();
    }

    /** Where the pointer is, from 0 to 1 across and up. @param {MouseEvent} event */
    positionOf({ clientX, clientY }) {
        const { left, bottom, width, height } = this.area.getBoundingClientRect();
        return [(clientX - left) / width, (bottom - clientY) / height];
    }

    /** Places the lines of the cuts, or of the time. @param {number[]} position Outside the plot a line hides. */
    mark(position) {
        position.forEach((at, axis) => {
            const percent = Number((100 * at).toFixed(3));
            this.area.style.setProperty(`--mark-${"xy"[axis]}`, `${percent >= 0 && percent <= 100 ? percent : -10}%`);
        });
    }

    /** @param {string} format @param {(drawing: Drawing) => Promise<Blob>} make */
    #saveButton(format, make) {
        return actionButton(format, async () => {
            if (!this.drawing) return;
            const name = `${this.subject.stem}-${plainWords(plain(this.drawing.title))}.${format.toLowerCase()}`;
            save(await make(this.drawing), name);
        }, "quiet tiny");
    }

    get #size() {
        return `${this.#surface.clientWidth} ${this.#surface.clientHeight}`;
    }

    #schedule() {
        if (!this.drawing) return;
        if (waiting.size === 0) setTimeout(drawWaiting);
        waiting.add(this.#draw);
        this.node.ariaBusy = "true";
    }

    #draw = () => {
        const { clientWidth: width, clientHeight: height } = this.#surface;
        this.node.ariaBusy = null;
        this.#drawnSize = this.#size;
        if (!this.drawing || width === 0 || height === 0) return;
        this.#chart?.destroy();
        const sheet = { width, height, density: devicePixelRatio, type: TYPE };
        this.#chart = render(this.#canvas, this.drawing, lookOf(this.node), sheet);
        for (const side of /** @type {const} */ (["left", "top", "width", "height"])) {
            this.area.style[side] = `${this.#chart.chartArea[side]}px`;
        }
    };
}
