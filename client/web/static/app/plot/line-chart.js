/** Lines against one axis, with a legend that switches them off and on. */
import { element, fill, labelNodes } from "../dom.js";
import { formatQuantity, shortened } from "../format.js";
import { axisLabel, plain } from "../label.js";
import { Figure } from "./figure.js";
import { DASHES, lineColour, MUTED } from "./look.js";
import { scaleOver } from "./scale.js";
import { thin } from "./thin.js";

/**
 * @typedef {import("../label.js").Label} Label
 * @typedef {import("./render.js").Entry} Entry
 * @typedef {{name: Label, unit: string, log?: boolean, covers?: number[]}} Axis It spans `covers` besides the data.
 * @typedef {Entry & {x: number[], y: number[], column?: Label, doubtful?: boolean[]}} Series Series with one key share
 *     an entry of the legend, and `column` then tells them apart. Doubtful points are drawn faintly.
 * @typedef {{title: Label, note?: string, x: Axis, y: Axis, series: Series[]}} Plot
 */

const MOST_MARKED_POINTS = 8;
/** Pixels for each column of points that a thinned line keeps, and for each of a row of marks. */
const [LINE_PITCH, MARK_PITCH] = [1.5, 4];
const FAINT = "55";
const LONGEST_READING = 18;

/** @param {Series} series */
const columnOf = ({ column, name }) => plain(column ?? name);

/** Series on the same points share a column for them. @param {Plot} plot @returns {[string, number[]][]} */
function columns({ x, y, series }) {
    return series.flatMap((line, index) => {
        const before = series[index - 1]?.x;
        const shared = before?.length === line.x.length && before.every((value, at) => value === line.x[at]);
        /** @type {[string, number[]][]} */
        const both = [[plain(axisLabel(x.name, x.unit)), line.x], [plain(axisLabel([columnOf(line)], y.unit)), line.y]];
        return both.slice(Number(shared));
    });
}

/** @param {Plot} plot @param {Series} series @param {number} index */
function reading({ x, y }, series, index) {
    return {
        place: `${plain(x.name)} = ${formatQuantity(series.x[index], x.unit, 5)}`,
        value: `${shortened(columnOf(series), LONGEST_READING)}: ${formatQuantity(series.y[index], y.unit, 6)}`,
    };
}

/** @param {Series[]} series */
function legendOf(series) {
    return series.filter(({ key }, index) => series.findIndex((other) => other.key === key) === index);
}

/** @param {Plot} plot With the visible series alone. @returns {import("./render.js").Drawing} */
function drawingOf(plot) {
    const { title, note, series } = plot;
    const [x, y] = /** @type {const} */ (["x", "y"]).map((side) => {
        const { name, unit, log = false, covers = [] } = plot[side];
        const values = [covers, ...series.map((line) => line[side])];
        return { title: axisLabel(name, unit), scale: scaleOver(values, log, side === "y" ? 0.05 : 0) };
    });
    /** @type {import("./render.js").Drawing["lines"]} */
    const lines = (look, width) => series.map((line) => {
        const [across, heights] = [line.x.map(x.scale.position), line.y.map(y.scale.position)];
        const kept = thin(across, heights, width / (line.marks ? MARK_PITCH : LINE_PITCH))
            .filter((index) => Number.isFinite(across[index]));
        const colour = lineColour(look, line.colour);
        const { doubtful } = line;
        return {
            data: kept.map((index) => ({
                x: across[index],
                y: Number.isFinite(heights[index]) ? heights[index] : NaN,
                reading: () => reading(plot, line, index),
            })),
            order: line.colour === MUTED ? 1 : -(line.dash ?? 0), // dashes go on top, where they hide nothing
            showLine: !line.marks,
            borderColor: colour,
            backgroundColor: line.marks ? "transparent" : colour,
            borderDash: DASHES[line.dash ?? 0],
            borderWidth: line.marks || line.colour === MUTED ? 1.2 : 2,
            pointRadius: line.marks || line.x.length <= MOST_MARKED_POINTS ? 2.5 : 0,
            ...doubtful && {
                segment: { borderColor: (at) => (doubtful[kept[at.p1DataIndex]] ? colour + FAINT : colour) },
            },
        };
    });
    return { title, note, x, y, lines, legend: legendOf(series), columns: () => columns(plot) };
}

export class LineChart {
    /** @type {Plot | null} */
    #plot = null;
    #entries = "";
    #marked = NaN;

    /** @param {import("../context.js").Context} context @param {(x: number) => void} [onPick] */
    constructor(context, onPick) {
        this.settings = context.settings;
        this.figure = new Figure(context, "chart");
        this.node = this.figure.node;
        this.settings.watch(["hide"], () => this.#plot && this.show(this.#plot), context.signal);
        this.node.querySelector("canvas")?.addEventListener("click", (event) => {
            const { drawing } = this.figure;
            if (drawing) onPick?.(drawing.x.scale.value(this.figure.positionOf(event)[0]));
        });
    }

    /** @param {Plot} plot */
    show(plot) {
        const legend = legendOf(plot.series);
        const hidden = legend.length > 1 ? this.settings.view.hide : [];
        this.#plot = plot;
        this.#showLegend(legend.length > 1 ? legend : []);
        this.figure.show(drawingOf({ ...plot, series: plot.series.filter(({ key }) => !hidden.includes(key)) }));
        this.mark(this.#marked);
    }

    /** Draws a vertical line. @param {number} x */
    mark(x) {
        this.#marked = x;
        this.figure.mark([this.figure.drawing?.x.scale.position(x) ?? NaN]);
    }

    /** The buttons stay while the entries do, and so keep the focus. @param {Entry[]} legend */
    #showLegend(legend) {
        const entries = JSON.stringify(legend.map(({ key, name, colour }) => [key, name, colour]));
        if (entries !== this.#entries) fill(this.figure.legend, ...legend.map((entry) => this.#button(entry)));
        this.#entries = entries;
        legend.forEach(({ key }, index) => {
            this.figure.legend.children[index].ariaPressed = String(!this.settings.view.hide.includes(key));
        });
    }

    /** @param {Entry} entry */
    #button({ key, name, short, colour, dash = 0, marks }) {
        const onclick = () => {
            const { hide } = this.settings.view;
            const changed = hide.includes(key) ? hide.filter((other) => other !== key) : [...hide, key];
            this.settings.set({ hide: changed.length ? changed : undefined });
        };
        const look = `series-${colour === MUTED ? "muted" : colour} ${marks ? "marks" : `dash-${dash}`}`;
        return element("button", { type: "button", class: `sample ${look}`, title: plain(name), onclick },
            element("bdi", {}, ...labelNodes(short ? [short] : name)));
    }
}
