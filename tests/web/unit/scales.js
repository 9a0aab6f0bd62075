import assert from "node:assert/strict";
import { test } from "node:test";
import { momentPlots } from "../../../client/web/static/app/charts/plots.js";
import { linearScale, logarithmicScale } from "../../../client/web/static/app/field/colours.js";
import { formatDuration, formatTicks, roundTicks } from "../../../client/web/static/app/format.js";
import { seededRandom } from "../support/random.js";
import { assertNear } from "../support/reading.js";

/** CIE L*, which is not the space that the maps are made in. @param {number[]} colour */
function lightness(colour) {
    const [r, g, b] = colour.map((byte) => (byte > 10 ? ((byte / 255 + 0.055) / 1.055) ** 2.4 : byte / 3294.6));
    return 116 * Math.cbrt(0.2126 * r + 0.7152 * g + 0.0722 * b) - 16;
}

test("lightness rises evenly along the sequential map, and is alike on both arms of the diverging one", () => {
    const rising = linearScale(1, false).palette.map(lightness);
    rising.forEach((value, level) => assertNear(value, rising[0] + (rising[254] - rising[0]) * level / 254, 3));
    assert.ok(rising[254] - rising[0] > 80);
    const arms = linearScale(1, true).palette.map(lightness);
    arms.forEach((value, level) => assertNear(value, arms[254 - level], 3));
});

test("a logarithmic scale gives each decade the same room, and no colour to what is below it", () => {
    const scale = logarithmicScale(1e20, false, 4);
    assert.deepEqual([1e21, 1e20, 1e18, 1e15, 0, -1e20].map(scale.position), [1, 1, 0.5, 0, 0, 0]);
    assert.deepEqual(scale.ticks[1], { position: 0.75, label: "10¹⁹" });
    assert.deepEqual([-1, -0.01, 1e-9, 0.01].map(logarithmicScale(1, true, 4).position), [0, 0.25, 0.5, 0.75]);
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

test("drift is relative, and momentum's does not depend on the particle mass", () => {
    for (const mass of [1, 6e-26]) {
        const first = {
            time: 0, density: 4, momentum: [0, 0], energy: 18 * mass, temperature: 1, entropy: 1,
            pressure_tensor: [[24 * mass, 0], [0, 12 * mass]], heat_flux: null,
        };
        const last = { ...first, time: 1, density: 4.4, momentum: [0.36 * mass, 0.48 * mass], energy: 14.4 * mass };
        const plots = momentPlots(Object({ moments: [first, last], particle_mass: mass }), true);
        [0.1, 0.05, 0.2].forEach((drift, line) => assertNear(plots[5].series[line].values[1], drift, 1e-12));
        assertNear(plots[3].series[0].values[0], Math.SQRT2 / 3, 1e-12);
    }
});
