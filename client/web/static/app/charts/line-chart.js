/**
 * A line chart on Chart.js. Titles and the legend are HTML, for their subscripts. Ranges and ticks are set here,
 * because Chart.js gives up on steps below 1e-14 and SI values go far lower.
 */
import { element, fill, themeColour, withSubscripts } from "../dom.js";
import { axisTitle, formatQuantity, formatTicks, roundTicks, superscript } from "../format.js";

/**
 * @typedef {{name: string, values: number[]}} Series
 * @typedef {object} Plot
 * @property {string} title
 * @property {{name: string, unit: string, values: number[]}} x
 * @property {{name: string, unit: string, logarithmic?: boolean, range: number[]}} y The axis covers the data and
 *     `range`. A logarithmic one ends below at `range[0]`, where it draws all smaller values.
 * @property {Series[]} series
 * @typedef {import("chart.js").Chart<"line", {x: number, y: number}[]>} Drawing
 */

/** Lines often coincide, so each has its own dashes as well as its own colour. */
const DASHES = [[], [7, 4], [2, 3]];
const MOST_MARKED_POINTS = 8;

/** @param {() => boolean} isLogarithmic @param {number} steps @returns {import("chart.js").ScaleOptions<"linear">} */
function axisOptions(isLogarithmic, steps) {
    return {
        afterBuildTicks(axis) {
            const values = roundTicks(axis.min, axis.max, steps);
            axis.ticks = (isLogarithmic() ? values.filter(Number.isInteger) : values).map((value) => ({ value }));
        },
        ticks: {
            maxRotation: 0,
            color: () => themeColour("muted"),
            font: { family: getComputedStyle(document.body).fontFamily, size: 11 },
            callback(value, index, ticks) {
                if (isLogarithmic()) return `10${superscript(value)}`;
                return formatTicks(ticks.map((tick) => tick.value))[index];
            },
        },
        grid: { color: () => themeColour("grid"), drawBorder: false, tickLength: 5 },
    };
}

export class LineChart {
    #canvas = element("canvas", { role: "img" });
    #title = element("h3");
    #legend = element("div", { class: "legend" });
    #xTitle = element("div", { class: "axis-title x-title" });
    #yTitle = element("div", { class: "axis-title y-title" });
    /** @type {Plot | null} */
    #plot = null;
    /** @type {Drawing | null} */
    #chart = null;
    /** @type {number | null} */
    #marker = null;
    /** @type {Set<string>} */
    #hidden = new Set();
    node = element("figure", { class: "chart" }, element("figcaption", {}, this.#title, this.#legend),
        this.#yTitle, element("div", { class: "surface" }, this.#canvas), this.#xTitle);

    /** @param {AbortSignal} signal Frees the chart. @param {(index: number) => void} [onPick] */
    constructor(signal, onPick) {
        this.onPick = onPick;
        addEventListener("theme-changed", () => this.#draw(), { signal });
        signal.addEventListener("abort", () => this.#chart?.destroy());
    }

    /** @param {Plot} plot */
    show(plot) {
        if (plot.title !== this.#plot?.title) {
            fill(this.#title, ...withSubscripts(plot.title));
            fill(this.#legend, ...plot.series.map((line, index) => plot.series.length > 1 && this.#key(line, index)));
            this.#canvas.ariaLabel = plot.title.replaceAll("_", "");
        }
        fill(this.#xTitle, ...withSubscripts(axisTitle(plot.x.name, plot.x.unit)));
        fill(this.#yTitle, ...withSubscripts(axisTitle(plot.y.name, plot.y.unit)));
        this.#plot = plot;
        this.#draw();
    }

    /** Draws a vertical line. @param {number} x */
    mark(x) {
        if (x === this.#marker) return;
        this.#marker = x;
        this.#chart?.draw();
    }

    /** @param {Series} line @param {number} index */
    #key({ name }, index) {
        const label = element("span", {}, ...withSubscripts(name));
        const node = element("button", { type: "button", class: `series-${index}` }, label);
        node.ariaPressed = String(!this.#hidden.has(name));
        node.addEventListener("click", () => {
            if (!this.#hidden.delete(name)) this.#hidden.add(name);
            node.ariaPressed = String(!this.#hidden.has(name));
            this.#draw();
        });
        return node;
    }

    #draw() {
        if (!this.#plot) return;
        const chart = this.#chart ??= this.#create();
        const { x, y, series } = this.#plot;
        /** @param {number} value */
        const height = (value) => (y.logarithmic ? Math.log10(Math.max(value, y.range[0])) : value);
        chart.data.datasets = series.map(({ name, values }, index) => ({
            label: name,
            data: values.map((value, at) => ({ x: x.values[at], y: height(value) })),
            hidden: this.#hidden.has(name),
            order: -index,
            borderColor: themeColour(`series-${index}`),
            backgroundColor: themeColour(`series-${index}`),
            borderDash: DASHES[index % DASHES.length],
            pointRadius: values.length <= MOST_MARKED_POINTS ? 2 : 0,
        }));
        const visible = chart.data.datasets.filter((line) => !line.hidden).flatMap((line) => line.data);
        const heights = [...y.range.map(height), ...visible.map((point) => point.y)].filter(Number.isFinite);
        const [low, high] = [Math.min, Math.max].map((extreme) => heights.reduce((a, b) => extreme(a, b)));
        const margin = 0.05 * (high - low);
        const [first, last] = [x.values[0], x.values[x.values.length - 1]];
        Object.assign(chart.options.scales?.x ?? {}, { min: first, max: last > first ? last : 2 * first || 1 });
        Object.assign(chart.options.scales?.y ?? {}, { min: low - margin, max: high + margin });
        chart.update();
    }

    /** @returns {Drawing} */
    #create() {
        return new Chart(this.#canvas, {
            type: "line",
            data: { datasets: [] },
            options: {
                animation: false,
                parsing: false,
                maintainAspectRatio: false,
                interaction: { mode: "index", intersect: false },
                elements: { line: { borderWidth: 2 } },
                onClick: (_, [nearest]) => nearest && this.onPick?.(nearest.index),
                scales: {
                    x: { type: "linear", ...axisOptions(() => false, 7) },
                    y: { type: "linear", ...axisOptions(() => Boolean(this.#plot?.y.logarithmic), 7) },
                },
                plugins: {
                    legend: { display: false },
                    tooltip: {
                        itemSort: (a, b) => a.datasetIndex - b.datasetIndex,
                        callbacks: {
                            title: ([{ dataIndex }]) => this.#reading(-1, dataIndex),
                            label: ({ datasetIndex, dataIndex }) => this.#reading(datasetIndex, dataIndex),
                        },
                    },
                },
            },
            plugins: [{ id: "marker", beforeDatasetsDraw: (chart) => this.#drawMarker(chart) }],
        });
    }

    /** @param {number} line Of the series, or -1 for the x axis. @param {number} index */
    #reading(line, index) {
        if (!this.#plot) return "";
        const { x, y, series } = this.#plot;
        const { name, values } = series[line] ?? x;
        return `${name.replaceAll("_", "")} = ${formatQuantity(values[index], line < 0 ? x.unit : y.unit, 6)}`;
    }

    /** @param {Pick<Drawing, "ctx" | "chartArea" | "scales">} chart */
    #drawMarker({ ctx, chartArea, scales }) {
        if (this.#marker === null) return;
        ctx.fillStyle = themeColour("muted");
        ctx.fillRect(Math.round(scales.x.getPixelForValue(this.#marker)) - 1, chartArea.top, 1, chartArea.height);
    }
}
