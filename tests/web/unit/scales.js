import assert from "node:assert/strict";
import { test } from "node:test";
import { formatDuration, formatTicks, roundTicks } from "../../../client/web/static/app/format.js";
import { DIVERGING, SEQUENTIAL } from "../../../client/web/static/app/plot/colours.js";
import { logScale, scaleOver, signedLogScale } from "../../../client/web/static/app/plot/scale.js";
import { thin } from "../../../client/web/static/app/plot/thin.js";
import { seededRandom } from "../support/random.js";
import { assertNear } from "../support/reading.js";

/** CIE L*, which is not the space that the maps are made in. @param {number[]} colour */
function lightness(colour) {
    const [r, g, b] = colour.map((byte) => (byte > 10 ? ((byte / 255 + 0.055) / 1.055) ** 2.4 : byte / 3294.6));
    return 116 * Math.cbrt(0.2126 * r + 0.7152 * g + 0.0722 * b) - 16;
}

test("lightness rises evenly along the sequential map, and is alike on both arms of the diverging one", () => {
    const rising = SEQUENTIAL.map(lightness);
    rising.forEach((value, level) => assertNear(value, rising[0] + (rising[254] - rising[0]) * level / 254, 3));
    assert.ok(rising[254] - rising[0] > 80);
    const arms = DIVERGING.map(lightness);
    arms.forEach((value, level) => assertNear(value, arms[254 - level], 3));
});

test("a logarithmic scale gives each decade the same room", () => {
    const scale = logScale(1e16, 1e20);
    assert.deepEqual([1e20, 1e18, 1e15, 0, -1e20].map(scale.position), [1, 0.5, -0.25, -Infinity, -Infinity]);
    assert.deepEqual(scale.ticks(5)[3], { position: 0.75, label: "10¹⁹" });
    assert.deepEqual([-1, -0.01, 1e-9, 0.01].map(signedLogScale(1e-4, 1).position), [0, 0.25, 0.5, 0.75]);
});

test("any values get an axis that holds them, with ticks that say where they are", () => {
    const random = seededRandom(3);
    /** @param {string} label */
    const read = (label) => Number(label.replace(/^10(?=[⁻⁰¹²³⁴-⁹])/, "1e").normalize("NFKC").replaceAll("−", "-"));
    for (let round = 0; round < 2000; round++) {
        const low = (1 + random(900) / 100) * 10 ** (random(80) - 40);
        const values = [low, low * (1 + random(10) * 10 ** (random(20) - 8)), NaN];
        const scale = scaleOver([values], random(2) === 1, 0.05);
        const ticks = scale.ticks(5);
        assert.ok(ticks.length >= 2 && ticks.length <= 10, `${ticks.length} ticks for ${values}`);
        for (const { position, label } of ticks) assertNear(scale.position(read(label)), position, 1e-4);
        for (const value of values.slice(0, 2)) assertNear(scale.position(value), 0.5, 0.46);
    }
});

test("a thinned line keeps its ends, its spikes and its gaps", () => {
    const across = Array.from({ length: 10001 }, (_, index) => index / 10000);
    const heights = Object.assign(across.map(Math.sin), { 1234: 9, 1235: -9, 7777: NaN });
    const kept = thin(across, heights, 100);
    assert.ok(kept.length < 210 && kept.every((index, at) => at === 0 || index > kept[at - 1]));
    assert.deepEqual([0, 1234, 1235, 7777, 10000].filter((index) => !kept.includes(index)), []);
});

test("tick labels say what the ticks are, at any size and offset", () => {
    const random = seededRandom(2);
    for (let round = 0; round < 2000; round++) {
        const span = (1 + random(900) / 100) * 10 ** (random(80) - 40);
        const low = span * (random(2000) - 1000) * 10 ** (random(8) - 3);
        const ticks = roundTicks(low, low + span, 7);
        assert.ok(ticks.length >= 2 && ticks.length <= 8);
        formatTicks(ticks).forEach((label, index) => {
            assertNear(Number(label.replace("−", "-")), ticks[index], 1e-6 * span);
            assertNear(ticks[index], low + span / 2, 0.5001 * span);
        });
    }
});

test("durations carry into the next unit", () => {
    assert.deepEqual([0.0001, 0.9999, 59.7, 3599.9, 7260].map(formatDuration),
        ["1 ms", "1 s", "1 min 0 s", "1 h 0 min", "2 h 1 min"]);
});
