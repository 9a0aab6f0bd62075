/** Reads plots as a person does: from pixels, tick labels and lines. */
import assert from "node:assert/strict";

/** @typedef {import("playwright-core").Page} Page */

/** @param {number} actual @param {number} expected @param {number} tolerance */
export function assertNear(actual, expected, tolerance) {
    assert.ok(Math.abs(actual - expected) <= tolerance, `${actual} is not within ${tolerance} of ${expected}`);
}

/** @param {Page} page @returns {Promise<number[]>} Its velocity by the axes, and its value by the colour bar. */
export function brightestSpot(page) {
    return page.locator(".heat-map").evaluate((map) => {
        /** @param {string} selector */
        const brightness = (selector) => {
            const canvas = /** @type {HTMLCanvasElement} */ (map.querySelector(selector));
            const { width, height } = canvas;
            const data = canvas.getContext("2d")?.getImageData(0, 0, width, height).data ?? [];
            const box = canvas.getBoundingClientRect();
            return Array.from({ length: width * height }, (_, index) => ({
                light: 3 * data[4 * index] + 6 * data[4 * index + 1] + data[4 * index + 2],
                x: box.left + (index % width + 0.5) / width * box.width,
                y: box.top + (Math.floor(index / width) + 0.5) / height * box.height,
            }));
        };
        /** @param {string} name @param {"x" | "y"} along @param {{x: number, y: number}[]} pixels */
        const readAxis = (name, along, pixels) => {
            const ticks = [...map.querySelectorAll(`.${name}-ticks span`)].map((tick) => {
                const { x, y, width, height } = tick.getBoundingClientRect();
                return { x: x + width / 2, y: y + height / 2, value: Number(tick.textContent?.replace("−", "-")) };
            });
            const [a, b] = [ticks[0], ticks[ticks.length - 1]];
            const place = pixels.reduce((sum, pixel) => sum + pixel[along], 0) / pixels.length;
            return a.value + (place - a[along]) / (b[along] - a[along]) * (b.value - a.value);
        };
        const pixels = brightness(".plot canvas");
        const most = Math.max(...pixels.map(({ light }) => light));
        const spot = pixels.filter(({ light }) => light === most);
        const onBar = brightness(".bar").filter(({ light }) => light === most);
        return [readAxis("x", "x", spot), readAxis("y", "y", spot), readAxis("bar", "y", onBar)];
    });
}

/** @param {Page} page @param {string} title @returns {Promise<Record<string, number[]>>} What Chart.js was given. */
export function chartLines(page, title) {
    return page.getByRole("img", { name: title, exact: true }).evaluate((canvas) => {
        const lines = Chart.getChart(/** @type {HTMLCanvasElement} */ (canvas))?.data.datasets ?? [];
        return Object.fromEntries(lines.map(({ label, data }) => [label, data.map((point) => Object(point).y)]));
    });
}

/** @param {Buffer} bytes An NPY file of doubles. */
export function readNpy(bytes) {
    const start = 10 + bytes.readUInt16LE(8);
    const shape = /'shape': \(([^)]*)\)/.exec(bytes.toString("latin1", 10, start))?.[1].match(/\d+/g)?.map(Number);
    const values = Array.from({ length: (bytes.length - start) / 8 }, (_, at) => bytes.readDoubleLE(start + 8 * at));
    return { shape, values };
}
