import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/daemon.js";
import { COLLIDE, HOSTILE, MIXTURE, PLANE } from "../support/jobs.js";
import { assertAllNear, brightestSpot, figure } from "../support/reading.js";
import { userTest } from "../support/user.js";
import { daemon, eventually, openedJob, pageTest, press, ran, visit } from "../support/world.js";

/** @typedef {import("playwright-core").Page} Page */

/** @param {Page} page @param {string} pointer */
const field = (page, pointer) => page.locator(`[data-pointer="${pointer}"]`);

/** @param {Page} page */
const jobShown = async (page) => JSON.parse(await page.getByLabel("Job as JSON").inputValue());

/** What a screen reader says of a field: its faults and its help. @param {import("playwright-core").Locator} control */
function described(control) {
    return control.evaluate((node) => String(node.getAttribute("aria-describedby")).split(" ")
        .map((id) => document.getElementById(id)?.textContent).join(" "));
}

/** @param {Page} page @param {object} job */
async function startWith(page, job) {
    await page.goto(daemon.url);
    await field(page, "/name").waitFor();
    await page.getByLabel("Job as JSON").fill(JSON.stringify(job));
}

/** @param {Page} page @param {string} name @param {string} text */
async function drop(page, name, text) {
    const dataTransfer = await page.evaluateHandle((file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([file.text], file.name));
        return transfer;
    }, { name, text });
    await page.locator(".editor").dispatchEvent("drop", { dataTransfer });
}

export function formTests() {
    userTest("copies a job, changes it in the form, previews it and submits it", async (user, page) => {
        await visit(page, `jobs/${await ran(MIXTURE)}`);
        await user.press("Edit a copy");
        const velocity = field(page, "/species/1/initial/components/0/velocity");
        await user.type(field(page, "/name"), `${HOSTILE} 2`);
        await user.type(velocity, "1, 2, 3");
        await page.locator("[aria-invalid=true]").and(velocity).waitFor();
        assert.match(await described(velocity), /2.*The mean, one number for each axis/s);

        await user.type(velocity, "-2 0.5");
        await page.locator(".verdict:not([aria-busy])").getByText("Estimated time").waitFor();
        assert.equal(await page.locator(".faults p").count(), 0);
        await eventually(async () => assertAllNear(await brightestSpot(figure(page, HOSTILE)), [-2, 0.5, 1], 0.06));

        const expected = { ...structuredClone(MIXTURE), name: `${HOSTILE} 2` };
        expected.species[1].initial.components[0].velocity = [-2, 0.5];
        assert.deepEqual(await jobShown(page), expected);
        await user.press("Submit");
        const id = await openedJob(page);
        assert.deepEqual(await daemon.client.request(id), expected);
        await daemon.client.delete(id);
        await page.getByText(/This job was deleted|No such job|succeeded/).and(page.locator("main *")).first()
            .waitFor();
    }, { expected: /status of (422|404)/ });

    userTest("takes a data file, and tells particles from a grid", async (user, page) => {
        await startWith(page, COLLIDE);
        await user.openFile("Open files…", `${HOSTILE.replaceAll("/", "")}.csv`, "vx,vy\n3,1\n3,1\n3,1\n-1,0\n");
        await page.locator(".attachments").getByText("onerror").waitFor();
        assert.deepEqual((await jobShown(page)).initial, { type: "particles" });
        await eventually(async () => assertAllNear(await brightestSpot(figure(page, "Initial data")), [3, 1, 1], 0.08));
    }, { expected: /status of 422/ });

    pageTest("takes dropped files for each species, and copies them with the job", async (page) => {
        const grid = readFileSync(join(ROOT, "protocol/examples/uploaded-grid.csv"), "utf8");
        const species = ["one", "two"].map((file) => ({ name: file, initial: { type: "grid", file } }));
        await startWith(page, {});
        await drop(page, "job.json",
            JSON.stringify({ task: "collide", dimension: 2, species, solver: { accuracy: 0.01 } }));
        await page.getByText("Data “two”").waitFor();
        await drop(page, "two.csv", `# second\n${grid}`);
        await drop(page, "other.csv", grid);
        await figure(page, "two").waitFor();
        await press(page, "Submit");
        const first = await openedJob(page);
        await press(page, "Edit a copy");
        await press(page, "Submit");
        const ids = [first, await openedJob(page)];
        const uploads = await Promise.all(ids.map(async (id) => (await daemon.client.download(id, "data")).text()));
        assert.match(uploads[0], /two[^]{8}# second/);
        assert.notEqual(ids[1], ids[0]);
        assert.equal(uploads[1], uploads[0]);
    }, { expected: /status of 422/ });

    pageTest("keeps keys that it does not know, and brings back what a choice set aside", async (page) => {
        const odd = { ...PLANE, [HOSTILE]: { deep: [1, null] }, initial: { ...PLANE.initial, note: 1 } };
        await startWith(page, odd);
        await eventually(async () => {
            return assert.match(await described(page.getByLabel(HOSTILE, { exact: true })), /Unknown key/);
        });
        for (const [pointer, there, back] of [
            ["/initial/type", "expression", "maxwellians"], ["/dimension", "3", "2"],
        ]) {
            await field(page, pointer).selectOption({ label: there });
            assert.notDeepEqual(await jobShown(page), odd);
            await field(page, pointer).selectOption({ label: back });
            assert.deepEqual(await jobShown(page), odd);
        }
        await page.getByLabel("Job as JSON").fill("{");
        await page.getByText("The form waits").waitFor();
    }, { expected: /status of 422/ });

    pageTest("leaves a sound job after each addition", async (page) => {
        await startWith(page, { ...PLANE, solver: undefined });
        const isSound = async () => daemon.client.preview(await jobShown(page));
        await field(page, "/solver/accuracy").fill("1e-2");
        for (const name of ["Add component", "Add kernel", "Add driving", "Add gas", "Add species", "Add pairs"]) {
            await press(page, name);
            if (name !== "Add pairs") await isSound();
        }
        await press(page, "Remove pairs");
        await field(page, "/task").selectOption({ label: "transport" });
        await isSound();
        const { species, solver, dimension } = await jobShown(page);
        assert.deepEqual([species[1], solver, dimension], [
            { name: "B", gas: { name: "argon" }, fraction: 0.5 }, { accuracy: 0.01 }, 3,
        ]);
    }, { expected: /status of 422/ });

    pageTest("shows a key that the schema gains", async (page, defer) => {
        await page.route("**/openapi.json", async (route) => {
            const api = await (await route.fetch()).json();
            api.components.schemas.Job.properties.spin_rate = { type: "number", default: 0, description: "Of `it`." };
            await route.fulfill({ json: api });
        });
        defer(() => page.unrouteAll());
        await startWith(page, PLANE);
        await page.getByLabel("Spin rate").fill("2.5");
        assert.match(await described(page.getByLabel("Spin rate")), /Of it\.$/);
        assert.deepEqual(await jobShown(page), { ...PLANE, spin_rate: 2.5 });
    }, { expected: /status of 422/ });
}
