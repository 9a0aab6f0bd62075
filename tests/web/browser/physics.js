import assert from "node:assert/strict";
import { ARGON, HOSTILE, MIXTURE, TRANSPORT } from "../support/jobs.js";
import { assertAllNear, assertNear, brightestSpot, figure } from "../support/reading.js";
import { userTest } from "../support/user.js";
import { daemon, drawn, pageTest, ran, visit } from "../support/world.js";

const MAP = "f(v_x, v_y)";

/** Its peak falls fivefold, and its box widens. */
const BEAMS = {
    name: HOSTILE,
    dimension: 2,
    initial: { type: "maxwellians", components: [
        { density: 0.7, velocity: [1.5, -1], temperature: 0.4 }, { density: 0.3, velocity: [-2, 1], temperature: 0.5 },
    ] },
    kernel: { strength: 1 / Math.PI },
    time: { end: 6, outputs: 4 },
    solver: { accuracy: 1e-3 },
};

/** Its temperature is 1, and its density 2 pi / 1.25. */
const TAIL = {
    name: HOSTILE,
    dimension: 2,
    initial: { type: "expression", f: "(1 + (vx^2 + vy^2) / 8)^(-6)" },
    time: { end: 0.1, outputs: 2 },
    solver: { mapping: "algebraic", accuracy: 1e-3 },
};

const COOLING = {
    dimension: 2,
    initial: { type: "maxwellians", components: [{ density: 1, velocity: [0.5, -1], temperature: 1 }] },
    kernel: { exponent: 1 },
    restitution: 0.5,
    time: { outputs: [0, 1, 10, 100, 6000] },
    solver: { accuracy: 1e-3 },
};

export function physicsTests() {
    userTest("fits the colours and the box to the time, or locks them", async (user, page) => {
        await visit(page, `jobs/${await ran(BEAMS)}`);
        await user.goToOutput(3);
        assertNear((await brightestSpot(figure(page, MAP)))[2], 1, 0.03);
        const last = await user.numbers(MAP);
        await user.goToOutput(0);
        assertAllNear(await brightestSpot(figure(page, MAP)), [1.5, -1, 1], 0.08);
        await user.tick("Lock scales");
        const first = await user.numbers(MAP);
        assert.ok(last.v_x[0] < first.v_x[0]);

        await user.goToOutput(3);
        const share = Math.max(...last.f) / Math.max(...first.f);
        assert.ok(share < 0.4);
        assertNear((await brightestSpot(figure(page, MAP)))[2], share, 0.03);
        assert.deepEqual((await user.numbers(MAP)).v_x, first.v_x);

        await user.tick("Collision times");
        assertAllNear((await user.numbers("Temperature"))["t (collision times)"], [0, 4, 8, 12], 1e-6);
    });

    userTest("opens on a heavy tail, over its Maxwellian and cut off at its error", async (user, page) => {
        const id = await ran(TAIL);
        await visit(page, `jobs/${id}`);
        assert.ok(await page.getByLabel("Log", { exact: true }).isChecked());
        /** @param {number} speed */
        const exact = (speed) => [(1 + speed ** 2 / 8) ** -6, 0.8 * Math.exp(-(speed ** 2) / 2)];
        const { "speed c": speeds, f, "Maxwellian of f": maxwellian } = await user.numbers("Speeds");
        const error = Number((await daemon.client.result(id)).error_estimate);
        speeds.slice(1).forEach((speed, before) => {
            const [own, gaussian] = [f, maxwellian].map((line) => line[before + 1] / (2 * Math.PI * speed));
            if (exact(speed)[0] > 3 * error) assertNear(own, exact(speed)[0], 2 * error);
            if (exact(speed)[1] > 3 * error) assertNear(gaussian / exact(speed)[1], 1, 0.01);
            assert.ok(!(own < 0.99 * error));
        });
        assert.ok(Number.isNaN(f.at(-1)));
        assert.ok(Math.max(...(await user.numbers("Over the Maxwellian")).f.filter(Number.isFinite)) > 5);

        await user.tick("f / Maxwellian");
        const cut = await user.numbers("Cut at v_y = 0");
        const grid = { time: 0, vy: 0, min: cut.v_x[0], max: cut.v_x.at(-1), points: cut.v_x.length };
        const { values } = await daemon.client.field(id, { ...grid, quantity: "ratio" });
        const shown = cut.f.flatMap((ratio, at) => (ratio && values[at] ? [ratio / values[at]] : []));
        assertNear(shown.length, values.filter(Boolean).length, 2);
        assertAllNear(shown, shown.map(() => 1), 1e-6);
        await user.tick("Log–log");
        assert.ok((await user.numbers("Speeds"))["speed c"][0] > 0);
    });

    userTest("shows species side by side, and transport coefficients against temperature", async (user, page) => {
        const id = await ran(MIXTURE);
        await visit(page, `jobs/${id}`);
        await user.goToOutput(0);
        assertAllNear(await brightestSpot(figure(page, "a")), [1, 0, 1], 0.08);
        assertAllNear(await brightestSpot(figure(page, HOSTILE)), [0, -0.5, 1], 0.05);
        assert.equal(await figure(page, HOSTILE).locator("h3").innerText(), HOSTILE);
        const { moments } = await daemon.client.result(id);
        const temperatures = await user.numbers("Temperature by species");
        assert.deepEqual(temperatures[`'${HOSTILE}`], moments.map(({ species }) => species?.[1].temperature));
        await user.choose(page.getByLabel("Moments of", { exact: true }), HOSTILE);
        await page.getByRole("heading", { name: `Moments of ${HOSTILE} at t = 0` }).waitFor();

        await visit(page, `jobs/${await ran(TRANSPORT)}`);
        await user.tick("Log values");
        const { T, η } = await user.numbers("Viscosity");
        assertAllNear([...T, ...η], [1, 3, 2, 6], 1e-6);
        const last = await page.locator(".coefficients tbody tr").nth(1).locator("td").allTextContents();
        assert.deepEqual(last.map(Number), [3, 6, 22.5, 6, 0.666667]);
    });

    userTest("shows rounding as zero", async (user, page) => {
        const id = await ran(ARGON);
        await visit(page, `jobs/${id}`);
        await user.goToOutput(0);
        const [{ heat_flux: flux }] = (await daemon.client.result(id)).moments;
        assert.ok(flux?.some((value) => value !== 0), "the result has rounding to hide");
        assert.deepEqual(await page.getByRole("row", { name: "Heat flux" }).locator("span").allTextContents(),
            ["0", "0", "0"]);
    });

    pageTest("follows a gas that cools a millionfold, on logarithmic axes", async (page) => {
        const id = await ran(COOLING);
        await visit(page, `jobs/${id}`);
        for (const name of ["Log", "Log time", "Log values"]) {
            assert.ok(await page.getByLabel(name, { exact: true }).isChecked());
        }
        const { temperature = NaN, velocity = [] } = (await daemon.client.result(id)).moments[4];
        assert.ok(temperature < 1e-5);
        const [x, y, height] = await brightestSpot(figure(page, MAP));
        assertAllNear([x, y], velocity, 0.2 * Math.sqrt(temperature));
        assertNear(height, 1, 0.03);
    });

    pageTest("opens a mixture of Q, and a job of one named species", async (page) => {
        await visit(page, `jobs/${await ran({ ...MIXTURE, task: "collide", time: undefined })}`);
        await page.getByLabel("Moments of", { exact: true }).selectOption("a");
        await page.getByRole("heading", { name: "Moments of Q of a" }).waitFor();
        assert.equal(await page.getByRole("row", { name: /^Density/ }).locator("span").innerText(), "0");
        await page.goto(`${daemon.url}/#/jobs/${await ran({ ...MIXTURE, species: MIXTURE.species.slice(1) })}`);
        await figure(page, MAP).waitFor();
        await drawn(page);
        assertAllNear(await brightestSpot(figure(page, MAP)), [0, -0.5, 1], 0.05);
    });
}
