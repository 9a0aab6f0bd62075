/** Puts a drawing on a canvas with Chart.js, alike for the page and for a saved picture. */
import { clamp } from "../format.js";
import { imageOf } from "./colours.js";
import { Chart } from "./library.js";
import { Pen } from "./look.js";
import { linearScale } from "./scale.js";

/**
 * @typedef {import("../label.js").Label} Label
 * @typedef {import("./look.js").Look} Look
 * @typedef {import("./scale.js").Tick} Tick
 * @typedef {{title: Label, scale: import("./scale.js").Scale}} Axis
 * @typedef {{x: number, y: number, reading: () => {place: string, value: string}}} Point In the unit square.
 * @typedef {{key: string, name: Label, short?: string, colour: number, dash?: number, marks?: boolean}} Entry
 *
 * @typedef {object} Drawing
 * @property {Label} title
 * @property {string} [note] What else a saved picture must say, such as its time.
 * @property {Axis} x
 * @property {Axis} y
 * @property {Entry[]} legend
 * @property {(look: Look, width: number) => import("chart.js").ChartDataset<"line", Point[]>[]} lines
 * @property {{grid: import("./colours.js").Grid, colouring: import("./colours.js").Colouring, title: Label}} [map]
 * @property {() => [string, number[]][]} columns Its numbers.
 *
 * @typedef {object} Sheet
 * @property {number} width
 * @property {number} height
 * @property {number} density Device pixels for each.
 * @property {number} type The size of an axis' title.
 * @typedef {import("chart.js").Chart<"line", Point[]>} Rendering
 */

const TICK = 5;
const BAR = { gap: 8, width: 11 };
const BAR_LEVELS = Array.from({ length: 255 }, (_, level) => level / 254);

/** @param {Tick[]} ticks @param {Look} look @param {Sheet} sheet @param {boolean} ruled @param {object} size */
function axisOptions(ticks, look, sheet, ruled, size) {
    const unpadded = { paddingLeft: 0, paddingRight: 0, paddingTop: 0, paddingBottom: 0 };
    return /** @satisfies {import("chart.js").ScaleOptions<"linear"> & {type: "linear"}} */ ({
        type: "linear",
        min: 0,
        max: 1,
        afterBuildTicks: (axis) => (axis.ticks = ticks.map(({ position }) => ({ value: position }))),
        afterFit: (axis) => Object.assign(axis, size, unpadded),
        ticks: {
            autoSkip: false,
            maxRotation: 0,
            padding: 2,
            color: look.muted,
            font: { family: look.font, size: sheet.type - 1 },
            callback: (_, index) => ticks[index].label,
        },
        grid: {
            color: look.grid, tickColor: look.muted, borderColor: look.line, drawOnChartArea: ruled, tickLength: TICK,
        },
    });
}

/**
 * @param {Rendering} chart @param {NonNullable<Drawing["map"]>} map @param {Tick[]} ticks Of the colour bar.
 * @param {Look} look @param {Sheet} sheet
 */
function paintMap({ ctx, chartArea: { left, top, right, width, height } }, map, ticks, look, sheet) {
    const image = imageOf(map.grid, map.colouring);
    const bar = imageOf({ axes: [[0], BAR_LEVELS], values: BAR_LEVELS }, {
        ...map.colouring, scale: linearScale(0, 1),
    });
    const barLeft = right + BAR.gap;
    // The first and last samples lie on the axes' ends, and each is in the middle of its pixel.
    ctx.drawImage(image, 0.5, 0.5, image.width - 1, image.height - 1, left, top, width, height);
    ctx.drawImage(bar, barLeft, top, BAR.width, height);
    Object.assign(ctx, { strokeStyle: look.line, fillStyle: look.muted, lineWidth: 1 });
    ctx.strokeRect(left, top, width, height);
    ctx.strokeRect(barLeft, top, BAR.width, height);
    const pen = new Pen(ctx, look, sheet.type - 1, look.muted);
    for (const { position, label } of ticks) {
        ctx.fillRect(barLeft + BAR.width, top + (1 - position) * height - 0.5, TICK - 2, 1);
        pen.write([label], barLeft + BAR.width + TICK, top + (1 - position) * height);
    }
    const titles = new Pen(ctx, look, sheet.type);
    const middle = Math.min(barLeft + BAR.width / 2, sheet.width - titles.width(map.title) / 2 - 2);
    titles.write(map.title, middle, top - 1.15 * sheet.type, 0.5);
}

/** @param {Tick[]} ticks @param {number} room Between two, as a share of the axis. */
function uncrowded(ticks, room) {
    const kept = ticks.slice(0, 1);
    for (const tick of ticks) if (tick.position - kept[kept.length - 1].position >= room) kept.push(tick);
    return kept;
}

/** The ticks, and the margins that their labels need. @param {Drawing} drawing @param {Pen} pen @param {Sheet} sheet */
function layOut({ x, y, map }, pen, { width, height, type }) {
    /** @param {Tick[]} ticks @param {number} least So that the plot holds still while its labels change. */
    const widest = (ticks, least) => Math.ceil(Math.max(least * type, ...ticks.map(({ label }) => pen.width([label]))));
    const rows = clamp(height / (3.3 * type), 4.5, 9);
    const [up, bar] = [y.scale.ticks(rows), map?.colouring.scale.ticks(rows) ?? []];
    const labels = { width: widest(up, 1.8) + TICK + 4, height: type + TICK + 4 };
    const pitch = widest(x.scale.ticks(rows), 1) + type;
    const right = map ? BAR.gap + BAR.width + TICK + widest(bar, 3) + 2 : pitch / 2;
    const padding = { left: 1.6 * type, bottom: 1.6 * type, top: (map ? 2 : 0.6) * type, right };
    const room = width - padding.left - labels.width - right;
    const across = uncrowded(x.scale.ticks(clamp(room / pitch, 2, map ? rows : 8)), 0.9 * pitch / room);
    if (map) { // square, so that an isotropic state looks round
        const spare = room - (height - padding.top - padding.bottom - labels.height);
        padding.left += Math.max(spare, 0) / 2;
        padding.right += Math.max(spare, 0) / 2;
        padding.bottom += Math.max(-spare, 0);
    }
    return { ticks: { x: across, y: up, bar }, labels, padding };
}

/**
 * @param {HTMLCanvasElement} canvas @param {Drawing} drawing @param {Look} look @param {Sheet} sheet
 * @returns {Rendering} To be destroyed before the canvas is used again.
 */
export function render(canvas, drawing, look, sheet) {
    const { map } = drawing;
    Object.assign(canvas, { width: sheet.width, height: sheet.height });
    const pen = new Pen(/** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")), look, sheet.type);
    const { ticks, labels, padding } = layOut(drawing, pen, sheet);
    /** @param {Rendering} chart */
    function decorate(chart) {
        const { left, top, bottom, width, height } = chart.chartArea;
        if (map) paintMap(chart, map, ticks.bar, look, sheet);
        pen.write(drawing.x.title, left + width / 2, bottom + labels.height + 0.7 * sheet.type, 0.5);
        pen.write(drawing.y.title, left - labels.width - 0.9 * sheet.type, top + height / 2, 0.5, -Math.PI / 2);
    }
    /** @type {import("chart.js").ChartConfiguration<"line", Point[]>} */
    const configuration = {
        type: "line",
        data: { datasets: drawing.lines(look, sheet.width) },
        options: {
            animation: false,
            parsing: false,
            responsive: false,
            devicePixelRatio: sheet.density,
            ...map && { events: [] },
            layout: { padding, autoPadding: false },
            interaction: { mode: "nearest", axis: "x", intersect: false },
            scales: {
                x: axisOptions(ticks.x, look, sheet, !map, { height: labels.height }),
                y: axisOptions(ticks.y, look, sheet, !map, { width: labels.width }),
            },
            plugins: {
                legend: { display: false },
                tooltip: {
                    filter: ({ raw }) => Number.isFinite(/** @type {Point} */ (raw).y),
                    itemSort: (a, b) => a.datasetIndex - b.datasetIndex,
                    bodyFont: { size: sheet.type - 1 },
                    callbacks: {
                        title: ([first]) => /** @type {Point | undefined} */ (first?.raw)?.reading().place ?? "",
                        label: ({ raw }) => /** @type {Point} */ (raw).reading().value,
                    },
                },
            },
        },
        plugins: [{ id: "decorate", beforeDatasetsDraw: (chart) => decorate(/** @type {Rendering} */ (chart)) }],
    };
    return new Chart(canvas, configuration);
}
