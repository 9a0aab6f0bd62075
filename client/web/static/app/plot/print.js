/** A drawing as a PNG file that stands alone: on white, with its title, subject and legend, and alike on any screen. */
import { DASHES, lineColour, Pen } from "./look.js";
import { render } from "./render.js";

/** @typedef {import("./render.js").Entry} Entry */

const DENSITY = 2;
const TYPE = 15;
const MARGIN = 16;
const ROW = 22;
const SAMPLE = 26;
const SIZES = { map: { width: 640, height: 560 }, lines: { width: 720, height: 440 } };

/** Flows the legend into rows. @param {Entry[]} legend @param {Pen} pen @param {number} width */
function placeLegend(legend, pen, width) {
    let [left, row] = [0, 0];
    return legend.map((entry) => {
        const name = pen.fit(entry.name, width - 2 * SAMPLE);
        const length = SAMPLE + pen.width(name) + ROW;
        if (left > 0 && left + length > width) [left, row] = [0, row + 1];
        left += length;
        return { ...entry, name, left: left - length, row };
    });
}

/** @param {CanvasRenderingContext2D} canvas @param {Entry} entry @param {number} x @param {number} y */
function drawSample(canvas, { dash = 0, marks }, x, y) {
    canvas.lineWidth = marks ? 1.2 : 2;
    canvas.setLineDash(marks ? [] : DASHES[dash]);
    canvas.beginPath();
    if (marks) {
        canvas.arc(x + SAMPLE / 2, y, 3, 0, 2 * Math.PI);
    } else {
        canvas.moveTo(x, y);
        canvas.lineTo(x + SAMPLE - 5, y);
    }
    canvas.stroke();
}

/**
 * @param {import("./render.js").Drawing} drawing @param {string} subject @param {import("./look.js").Look} look
 * @returns {Promise<Blob>}
 */
export function pictureFile(drawing, subject, look) {
    const { width, height } = drawing.map ? SIZES.map : SIZES.lines;
    const page = document.createElement("canvas");
    const canvas = /** @type {CanvasRenderingContext2D} */ (page.getContext("2d"));
    const pen = new Pen(canvas, look, TYPE - 1);
    const legend = drawing.legend.length > 1 ? placeLegend(drawing.legend, pen, width) : [];
    const top = ROW * (2.3 + (legend.at(-1)?.row ?? -1) + 1);
    Object.assign(page, { width: DENSITY * (width + 2 * MARGIN), height: DENSITY * (top + height + 2 * MARGIN) });
    canvas.fillStyle = look.surface;
    canvas.fillRect(0, 0, page.width, page.height);
    canvas.setTransform(DENSITY, 0, 0, DENSITY, DENSITY * MARGIN, DENSITY * MARGIN);

    const bold = new Pen(canvas, look, TYPE + 2, look.text, 600);
    const faint = new Pen(canvas, look, TYPE - 1, look.muted);
    bold.write(bold.fit(drawing.title, width), 0, ROW / 2);
    faint.write(faint.fit([subject, drawing.note ? ` · ${drawing.note}` : ""], width), 0, 1.5 * ROW);
    for (const entry of legend) {
        canvas.strokeStyle = lineColour(look, entry.colour);
        drawSample(canvas, entry, entry.left, (2.7 + entry.row) * ROW);
        pen.write(entry.name, entry.left + SAMPLE, (2.7 + entry.row) * ROW);
    }
    const plot = document.createElement("canvas");
    const chart = render(plot, drawing, look, { width, height, density: DENSITY, type: TYPE });
    canvas.drawImage(plot, 0, top, width, height);
    chart.destroy();
    return new Promise((resolve, reject) => page.toBlob((blob) => {
        return blob ? resolve(blob) : reject(new Error("The browser could not make the picture."));
    }));
}
