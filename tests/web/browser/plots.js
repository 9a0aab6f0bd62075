import assert from "node:assert/strict";
import { ARGON, COLLIDE, MARKUP, PLANE } from "../support/jobs.js";
import { assertNear, brightestSpot, chartLines, readNpy } from "../support/reading.js";
import { daemon, download, drawn, eventually, pageTest, press, reaches, submit } from "../support/world.js";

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
    await page.getByLabel("Time", { exact: true }).fill(String(index));
    await drawn(page);
}

/** @param {Page} page @param {number[]} velocity @param {number} tolerance Of the velocity. @param {number} peak */
async function assertPeak(page, [x, y], tolerance, peak) {
    await drawn(page);
    const spot = await brightestSpot(page);
    assertNear(spot[0], x, tolerance);
    assertNear(spot[1], y, tolerance);
    assertNear(spot[2], peak, 0.03 * peak);
}

/** @param {Page} page */
const mapTitles = (page) => page.locator(".heat-map .axis-title").allTextContents();

export function plotTests() {
    pageTest("a transport job shows its coefficients", async (page) => {
        await page.goto(daemon.url);
        await submit(page, { task: "transport", dimension: 3, temperatures: [1, 3] });
        await reaches(page, "succeeded");
        const last = page.locator(".coefficients tbody tr").nth(1);
        await last.waitFor();
        assert.deepEqual((await last.locator("td").allTextContents()).map(Number), [3, 6, 22.5, 0.666667, 6]);
    });

    pageTest("a mixture shows the species that is chosen", async (page) => {
        /** @param {string} name @param {number} mass @param {number[]} velocity */
        const species = (name, mass, velocity) =>
            ({ name, mass, initial: { type: "maxwellians", components: [{ density: 1, velocity, temperature: 1 }] } });
        await runFromEditor(page, { dimension: 2, species: [species("a", 1, [1, 0]), species(MARKUP, 4, [0, -0.5])],
            time: { end: 0.1, outputs: 2 }, solver: { accuracy: 1e-2 } });
        await scrub(page, 0);
        await assertPeak(page, [1, 0], 0.15, 1 / (2 * Math.PI));
        await page.getByLabel("Species", { exact: true }).selectOption({ index: 1 });
        await scrub(page, 0);
        await assertPeak(page, [0, -0.5], 0.1, 2 / Math.PI);
    });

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
        assertNear((await brightestSpot(page))[2] / Math.max(...json.values), 1, 0.01);
        assert.deepEqual(JSON.parse((await download(page, "Result (JSON)")).bytes.toString()), result);
        assert.match((await download(page, "Moments (CSV)")).bytes.toString(), /^time,density,(.+\r?\n){6}$/);

        // Maxwell molecules lose the stress of the two beams, -0.6, as exp(-t/2).
        (await chartLines(page, "Pressure tensor")).P_xy.forEach((stress, index) => {
            assertNear(stress, -0.6 * Math.exp(-index / 4), 0.01);
        });
        assert.deepEqual((await chartLines(page, "Entropy")).entropy, result.moments.map(({ entropy }) => entropy));
        assert.deepEqual((await chartLines(page, "Excess kurtosis"))["a₂"],
            result.moments.map((record) => record.excess_kurtosis));
        const drift = await chartLines(page, "Conservation drift");
        assert.deepEqual(Object.keys(drift), ["mass", "momentum", "energy"]);
        assert.ok(Object.values(drift).flat().every((exponent) => exponent < -12));

        await press(page, "Play");
        await page.getByRole("heading", { name: "Moments at t = 2", exact: true }).waitFor();
        await page.getByRole("button", { name: "Play" }).waitFor();
    });

    pageTest("3D: slices and marginals have the right place, height and units", async (page) => {
        await runFromEditor(page, ARGON);
        await scrub(page, 0);
        const widths = [360, 300, 240].map((temperature) => Math.sqrt(2 * Math.PI * ARGON_GAS_CONSTANT * temperature));
        const peak = 1e22 / (widths[0] * widths[1] * widths[2]);
        assert.deepEqual(await mapTitles(page), ["vx (m/s)", "vy (m/s)", "f (s³/m⁶)"]);
        await assertPeak(page, [100, -200], 25, peak);

        await page.getByLabel("Plane", { exact: true }).selectOption("vy–vz");
        await assertPeak(page, [-200, 300], 25, peak);
        const slider = page.getByLabel("Position of the slice");
        await slider.fill("60");
        const offset = parseFloat(await slider.getAttribute("aria-valuetext") ?? "") - 100;
        assert.ok(offset > 100);
        await assertPeak(page, [-200, 300], 25, peak * Math.exp(-Math.PI * (offset / widths[0]) ** 2));

        await page.getByLabel("Marginal").check();
        await assertPeak(page, [-200, 300], 25, peak * widths[0]);
        assert.deepEqual(await mapTitles(page), ["vy (m/s)", "vz (m/s)", "∫ f dvx (s²/m⁵)"]);
        assert.deepEqual(await page.locator(".charts .y-title").allTextContents(),
            ["T (K)", "P (Pa)", "q (W/m²)", "‖P − pI‖ / p", "−∫ f log f dv (m⁻³)", "relative change", "a₂", "ν (s⁻¹)"]);
        assertNear((await chartLines(page, "Temperature")).T_z[0], 240, 1);

        await page.getByLabel("All of 3D").check();
        await page.getByLabel("points per axis").fill("9");
        assert.deepEqual(readNpy((await download(page, "NPY")).bytes).shape, [9, 9, 9]);
        assert.match((await download(page, "VTK")).bytes.toString("latin1"), /DIMENSIONS 9 9 9/);
    });

    pageTest("collide: shows both signs of Q, and no time", async (page) => {
        await runFromEditor(page, COLLIDE);
        assert.deepEqual(await mapTitles(page), ["vx", "vy", "Q"]);
        assert.equal(await page.getByRole("slider").count(), 0);
        await page.getByLabel("Log", { exact: true }).check();
        await page.locator(".bar-ticks span", { hasText: "−10⁻" }).first().waitFor();
        await page.getByRole("heading", { name: "Moments of Q" }).waitFor();
    });

    pageTest("says so when a moment does not exist", async (page) => {
        await runFromEditor(page, { ...PLANE, solver: { algorithm: "polar", mapping: "algebraic", modes: 12 } });
        assert.match(await page.locator(".charts .placeholder").innerText(), /^Heat flux/);
        assert.match(await page.getByRole("row", { name: "Heat flux" }).innerText(), /n\/a/);
        assert.ok(await page.locator(".job .notice.warning").count() > 0, "12 modes are too few, which is a warning");
    });

    pageTest("works by keyboard, in the dark and on a narrow screen", async (page) => {
        await page.emulateMedia({ colorScheme: "dark" });
        const older = await daemon.run(COLLIDE);
        await page.goto(`${daemon.url}/#/jobs/${(await daemon.run(PLANE)).id.toUpperCase()}`);
        await drawn(page);
        await page.keyboard.press(",");
        await page.getByRole("heading", { name: "Moments at t = 1.5" }).waitFor();
        await page.keyboard.press("l");
        await page.locator(".bar-ticks span", { hasText: "10⁻²" }).waitFor();
        const cut = await page.locator(".cuts h3").first().innerText();
        await page.locator(".plot").press("Shift+ArrowUp");
        assert.notEqual(await page.locator(".cuts h3").first().innerText(), cut);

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
