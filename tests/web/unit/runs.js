import assert from "node:assert/strict";
import { test } from "node:test";
import { drifts } from "../../../client/web/static/app/moments/drift.js";
import { momentPlots } from "../../../client/web/static/app/moments/plots.js";
import { opening } from "../../../client/web/static/app/run/opening.js";
import { countCollisions } from "../../../client/web/static/app/run/run.js";
import { gasesOf } from "../../../client/web/static/app/run/sources.js";
import { Settings } from "../../../client/web/static/app/settings.js";
import { assertAllNear } from "../support/reading.js";
import { record, runOf } from "../support/runs.js";

const DECADES = [0, 0.1, 1, 10, 100, 1000];

/** It cools a millionfold by Haff's law, and its kurtosis diverges on the way. */
const COOLING = runOf(DECADES.map((time) => record(time, [(1 + time) ** -2, 2 * (1 + time) ** -2], {
    collision_frequency: 3 / (1 + time), excess_kurtosis: time < 10 ? time : null, heat_flux: null,
})), { job: { restitution: 0.5 } });

test("collisions are counted exactly for a gas that cools, however far apart its outputs are", () => {
    assertAllNear(COOLING.collisions ?? [], DECADES.map((time) => 3 * Math.log1p(time)), 1e-12);
    assertAllNear(countCollisions([1, 3], [2, 2]), [2, 6], 1e-15);
    assert.equal(runOf([record(0, [1, 1], { collision_frequency: null })]).collisions, null);
});

test("drift is relative, and momentum's does not depend on the particle mass", () => {
    for (const mass of [1, 6e-26]) {
        const changed = { density: 4.4, momentum: [0.36 * mass, 0.48 * mass], energy: 14.4 * mass };
        const run = runOf([record(0, [6, 3], {}, mass), record(1, [6, 3], changed, mass)], { particle_mass: mass });
        assertAllNear(drifts(run).map(([, values]) => values[1]), [0.1, 0.05, 0.2], 1e-12);
    }
});

test("a job opens on the view that suits it", () => {
    /** @param {import("../../../client/web/static/app/run/run.js").Run} run */
    const summary = (run) => Object.values(opening(run)).join(" ");
    const times = [0, 0.2, 0.4, 0.6];
    assert.equal(summary(runOf(times.map((time) => record(time, [3, 1])))), "0.4 linear f xy linear linear");
    assert.equal(summary(runOf(times.map((time) => record(time, [1.1, 1])))), "0.4 linear ratio xy linear linear");
    assert.equal(summary(runOf(times.map((time) => record(time, [1, 1], { excess_kurtosis: 1 })))),
        "0 log f xy linear linear");
    assert.equal(summary(COOLING), "Infinity log f xy log log");
});

test("charts leave out what is constant or undefined, and say so", () => {
    const { plots, notes } = momentPlots(gasesOf(COOLING), [], new Settings("y=log").view, [], true);
    assert.deepEqual([...plots.keys()], ["temperature", "pressure_tensor", "excess_kurtosis", "collision_frequency"]);
    assert.deepEqual(plots.get("excess_kurtosis")?.series[0].y, [0, 0.1, 1, NaN, NaN, NaN]);
    assert.equal(plots.get("temperature")?.series[0].y.at(-1), 1.5 / 1001 ** 2);
    assert.deepEqual(notes, [
        "Constant to within the error: velocity, anisotropy, density.",
        "Not defined for this job: heat flux.",
        "Conserved to rounding: mass, momentum.",
    ]);
    const late = runOf([record(0, [1, 1], { excess_kurtosis: null }), record(1, [1, 1])]);
    assert.ok(momentPlots(gasesOf(late), [], new Settings().view, [], true).plots.has("excess_kurtosis"));
});
