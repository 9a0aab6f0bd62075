import assert from "node:assert/strict";
import { ARGON, COLLIDE, PLANE } from "../support/jobs.js";
import { assertAllNear, assertNear, brightestSpot, figure, readCsv, readNpy } from "../support/reading.js";
import { daemon, download, drawn, eventually, pageTest, press, ran, reaches, submit, visit } from "../support/world.js";

/** @typedef {import("playwright-core").Page} Page */

const ARGON_GAS_CONSTANT = 1.380649e-23 / 66.3e-27;

/** @param {Page} page @param {object} job */
async function runFromEditor(page, job) {
    await page.goto(daemon.url);
    const id = await submit(page, job);
    await reaches(page, "succeeded");
    await drawn(page);
    return id;
}

/** @param {Page} page @param {number} index */
async function scrub(page, index) {
    await page.getByRole("slider", { name: "Time" }).fill(String(index));
    await drawn(page);
}

/** @param {Page} page @param {string} title */
const numbers = async (page, title) => readCsv((await download(page, `Save ${title} as CSV`)).bytes);

/**
 * @param {Page} page @param {number[]} velocity @param {number} tolerance Of the velocity. @param {number} peak
 * @returns {Promise<string[]>} The titles of the map's axes and colours.
 */
async function assertPeak(page, velocity, tolerance, peak) {
    await drawn(page);
    const map = page.locator(".heat-map");
    assertAllNear((await brightestSpot(map)).slice(0, 2), velocity, tolerance);
    const columns = await numbers(page, String(await map.getAttribute("aria-label")));
    assertNear(Math.max(...Object.values(columns)[2]), peak, 0.03 * peak);
    return Object.keys(columns);
}

export function plotTests() {
    pageTest("2D: scrubs, plays, charts and downloads", async (page) => {
        const id = await runFromEditor(page, PLANE);
        const result = await daemon.client.result(id);
        const shownError = await page.locator(".figures div", { hasText: "Error estimate" }).locator("dd").innerText();
        assertNear(Number(shownError) / Number(result.error_estimate), 1, 0.05);

        await scrub(page, 0);
        await assertPeak(page, [1.5, -1], 0.1, 0.8 / (2 * Math.PI));
        await scrub(page, 2);
        await page.getByRole("heading", { name: "Moments at t = 1", exact: true }).waitFor();
        const file = await download(page, "NPY");
        const json = JSON.parse((await download(page, "JSON")).bytes.toString());
        assert.equal(file.name, `plane-${id.slice(0, 8)}-f-t1.npy`);
        assert.equal(json.time, 1);
        assert.deepEqual(readNpy(file.bytes), { shape: [129, 129], values: json.values });
        assert.deepEqual((await numbers(page, "f(v_x, v_y)")).f, json.values);
        assert.deepEqual(JSON.parse((await download(page, "Result (JSON)")).bytes.toString()), result);
        assert.match((await download(page, "Moments (CSV)")).bytes.toString(), /^time,density,(.+\r?\n){6}$/);

        // Maxwell molecules lose the stress of the two beams, -0.6, as exp(-t/2).
        (await numbers(page, "Pressure tensor")).P_xy.forEach((stress, index) => {
            assertNear(stress, -0.6 * Math.exp(-index / 4), 0.01);
        });
        assert.deepEqual(Object.values(await numbers(page, "Entropy"))[1],
            result.moments.map(({ entropy }) => entropy));
        assert.deepEqual((await numbers(page, "Excess kurtosis"))["a₂"],
            result.moments.map((record) => record.excess_kurtosis));
        await page.getByText("Conserved to rounding: mass, momentum, energy.").waitFor();

        await press(page, "t = 0.5");
        await page.getByRole("heading", { name: "Moments at t = 0.5" }).waitFor();
        await figure(page, "Entropy").locator("canvas").click({ position: { x: 5, y: 80 } });
        await page.getByRole("heading", { name: "Moments at t = 0", exact: true }).waitFor();

        await press(page, "Play");
        await page.getByRole("heading", { name: "Moments at t = 2", exact: true }).waitFor();
        await page.getByRole("button", { name: "Play" }).waitFor();
    });

    pageTest("3D: slices and marginals have the right place, height and units", async (page) => {
        await visit(page, `jobs/${await ran(ARGON)}`);
        assert.equal(await page.getByLabel("Plane", { exact: true }).inputValue(), "xz", "the least isotropic");
        await page.getByLabel("Plane", { exact: true }).selectOption("vx–vy");
        await scrub(page, 0);
        const widths = [360, 300, 240].map((temperature) => Math.sqrt(2 * Math.PI * ARGON_GAS_CONSTANT * temperature));
        const peak = 1e22 / (widths[0] * widths[1] * widths[2]);
        assert.deepEqual(await assertPeak(page, [100, -200], 25, peak), ["v_x (m/s)", "v_y (m/s)", "f (s³/m⁶)"]);

        await page.getByLabel("Plane", { exact: true }).selectOption("vy–vz");
        await assertPeak(page, [-200, 300], 25, peak);
        const slider = page.getByLabel("Position of the slice");
        await slider.fill("65");
        await drawn(page);
        const offset = parseFloat(String(await slider.getAttribute("aria-valuetext")).split("=")[1]) - 100;
        assert.ok(offset > 100);
        await assertPeak(page, [-200, 300], 25, peak * Math.exp(-Math.PI * (offset / widths[0]) ** 2));

        await page.getByLabel("Marginal").check();
        assert.deepEqual(await assertPeak(page, [-200, 300], 25, peak * widths[0]),
            ["v_y (m/s)", "v_z (m/s)", "∫ f dv_x (s²/m⁵)"]);
        const { "speed c (m/s)": speeds, "f (s/m⁴)": shells } = await numbers(page, "Speeds");
        assertNear(shells.reduce((sum, value) => sum + value) * speeds[1] / 1e22, 1, 0.01);
        assertNear((await numbers(page, "Temperature"))["T_z (K)"][0], 240, 1);

        await page.getByLabel("All of 3D").check();
        await page.getByLabel("Points per axis of the field").fill("9");
        assert.deepEqual(readNpy((await download(page, "NPY")).bytes).shape, [9, 9, 9]);
        assert.match((await download(page, "VTK")).bytes.toString("latin1"), /DIMENSIONS 9 9 9/);
    });

    pageTest("collide: shows both signs of Q, and no time", async (page) => {
        await runFromEditor(page, COLLIDE);
        const { Q } = await numbers(page, "Q(v_x, v_y)");
        assert.ok(Math.min(...Q) < -1e-3 && Math.max(...Q) > 1e-3);
        assert.equal(await page.getByRole("slider").count(), 0);
        await page.getByLabel("Log", { exact: true }).check();
        await figure(page, "Speeds").getByRole("img", { name: "|Q(c)|" }).waitFor();
        assert.equal(await page.getByRole("row", { name: /^Energy 0$/ }).count(), 1);
    });

    pageTest("says so when a moment does not exist", async (page) => {
        await runFromEditor(page, { ...PLANE, solver: { algorithm: "polar", mapping: "algebraic", modes: 12 } });
        await page.getByText("Not defined for this job: heat flux.").waitFor();
        assert.match(await page.getByRole("row", { name: "Heat flux" }).innerText(), /n\/a/);
        assert.ok(await page.locator(".job .notice.warning").count() > 0, "12 modes are too few, which is a warning");
    });

    pageTest("works by keyboard, in the dark and on a narrow screen", async (page) => {
        await page.emulateMedia({ colorScheme: "dark" });
        const older = await daemon.run(COLLIDE);
        await page.goto(`${daemon.url}/#/jobs/${(await daemon.run(PLANE)).id.toUpperCase()}`);
        await drawn(page);
        for (const key of [".", ".", ".", ",", "l", "m"]) await page.keyboard.press(key);
        await page.waitForURL(/\?t=1.5&scale=log&show=ratio$/);
        await drawn(page);
        const cut = await figure(page, /^Cut at v_y/).getAttribute("aria-label");
        await page.getByRole("application").press("Shift+ArrowUp");
        await drawn(page);
        assert.notEqual(await figure(page, /^Cut at v_y/).getAttribute("aria-label"), cut);

        const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
        assert.equal(await background(), "rgb(17, 20, 27)");
        await page.getByLabel("Theme").selectOption("Light");
        assert.equal(await background(), "rgb(245, 246, 248)");

        const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
        await page.setViewportSize({ width: 360, height: 700 });
        await eventually(async () => assert.equal(await overflow(), 0));
        await page.getByRole("link", { name: "Jobs", exact: true }).click();
        await page.locator("#jobs a", { hasText: "plane" }).first().press("Enter");
        await drawn(page);
        await page.keyboard.press("j");
        await page.waitForURL(`**/${older.id}`);
        await page.keyboard.press("n");
        await page.getByRole("heading", { name: "New job" }).waitFor();
        assert.equal(await overflow(), 0);
    });
}
