/** Reads plots as a person does: from pixels and tick labels, or from the files that they save. */
import assert from "node:assert/strict";

/** @typedef {import("playwright-core").Page} Page */

/** @param {number} actual @param {number} expected @param {number} tolerance */
export function assertNear(actual, expected, tolerance) {
    assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** @param {Page} page @param {string | RegExp} title */
export function figure(page, title) {
    return page.getByRole("figure", { name: title, exact: true });
}

/**
 * The brightest spot of a heat map: its velocity by the labels of the axes, and how far up the colour bar it is.
 * @param {import("playwright-core").Locator} map @returns {Promise<number[]>}
 */
export function brightestSpot(map) {
    return map.locator("canvas").evaluate((/** @type {HTMLCanvasElement} */ canvas) => {
        const { chartArea, scales, ctx } = /** @type {import("chart.js").Chart} */ (Chart.getChart(canvas));
        const { top, left, width, height, right } = chartArea;
        /** @param {number} x @param {number} columns */
        const pixels = (x, columns) => {
            const corner = [Math.ceil(x), Math.ceil(top + 1)];
            const { data } = ctx.getImageData(corner[0], corner[1], columns, Math.floor(height - 3));
            return Array.from({ length: data.length / 4 }, (_, index) => ({
                light: 3 * data[4 * index] + 6 * data[4 * index + 1] + data[4 * index + 2],
                x: corner[0] + index % columns + 0.5,
                y: corner[1] + Math.floor(index / columns) + 0.5,
            }));
        };
        const image = pixels(left + 1, Math.floor(width - 3));
        const most = image.reduce((light, pixel) => Math.max(light, pixel.light), 0);
        const spot = image.filter(({ light }) => light >= most - 10);
        const velocity = /** @type {const} */ (["x", "y"]).map((side) => {
            const [a, b] = scales[side].ticks.map(({ value, label }) => ({
                pixel: scales[side].getPixelForValue(value), value: Number(String(label).replace("−", "-")),
            }));
            const place = spot.reduce((sum, pixel) => sum + pixel[side], 0) / spot.length;
            return a.value + (place - a.pixel) / (b.pixel - a.pixel) * (b.value - a.value);
        });
        const alike = pixels(right + 13, 1).sort((a, b) => Math.abs(a.light - most) - Math.abs(b.light - most))[0];
        return [...velocity, 1 - (alike.y - top) / height];
    });
}

/** The columns of a plot's CSV file, by their headers. @param {Buffer} bytes @returns {Record<string, number[]>} */
export function readCsv(bytes) {
    const [header, ...lines] = bytes.toString().replace("\ufeff", "").trimEnd().split("\r\n");
    const names = [...header.matchAll(/"((?:[^"]|"")*)"|[^,]+/g)]
        .map(([bare, quoted]) => quoted?.replaceAll("\"\"", "\"") ?? bare);
    const rows = lines.map((line) => line.split(",").map(parseFloat));
    return Object.fromEntries(names.map((name, column) => [name, rows.map((row) => row[column])]));
}

/** @param {number[]} actual @param {number[]} expected @param {number} tolerance */
export function assertAllNear(actual, expected, tolerance) {
    assert.equal(actual.length, expected.length);
    actual.forEach((value, index) => assertNear(value, expected[index], tolerance));
}

/** @param {Buffer} bytes An NPY file of doubles. */
export function readNpy(bytes) {
    const start = 10 + bytes.readUInt16LE(8);
    const shape = /'shape': \(([^)]*)\)/.exec(bytes.toString("latin1", 10, start))?.[1].match(/\d+/g)?.map(Number);
    const values = Array.from({ length: (bytes.length - start) / 8 }, (_, at) => bytes.readDoubleLE(start + 8 * at));
    return { shape, values };
}
