import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/daemon.js";
import { COLLIDE, MARKUP, PLANE } from "../support/jobs.js";
import { daemon, download, drawn, openedJob, pageTest, press, reaches, submit } from "../support/world.js";

/** @param {string} name */
const example = (name) => readFileSync(join(ROOT, "protocol/examples", name));

/** Copies and runs a job's curl command. @param {import("playwright-core").Page} page @returns {Promise<string>} */
async function rerunWithCurl(page) {
    await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
    await press(page, "Copy command");
    await page.getByText("Copied.").waitFor();
    const command = await page.evaluate(() => navigator.clipboard.readText());
    const { id } = JSON.parse(execFileSync("sh", ["-ec", command], { cwd: daemon.folder, encoding: "utf8" }));
    await daemon.client.cancel(id).catch(() => {}); // it may have ended already
    return id;
}

export function editorTests() {
    pageTest("starts from an example, with its cost, and keeps a draft", async (page) => {
        await page.goto(daemon.url);
        const estimate = String(await page.locator(".verdict:has(.figures)").textContent());
        const text = page.getByLabel("Job as JSON");
        assert.deepEqual(JSON.parse(await text.inputValue()), JSON.parse(example("two-beams.json").toString()));
        assert.match(estimate, /time≈ [\d.]+ (ms|s|min)[^]*Memory[\d.]+ [kMG]B[^]*Algorithmnufft/);

        await page.getByLabel("Example").selectOption("uploaded-grid");
        await page.locator(".file", { hasText: "uploaded-grid.csv" }).waitFor();
        await page.locator(".verdict:not([aria-busy]) .figures").waitFor();

        await text.fill("{\"name\": \"draft\"");
        await page.reload();
        await page.getByText("Is a } or ] missing?").waitFor();
        assert.equal(await text.inputValue(), "{\"name\": \"draft\"");
    });

    pageTest("shows each fault on its line, and selects it on a click", async (page) => {
        await page.goto(daemon.url);
        const text = JSON.stringify({ ...PLANE, solver: { mdoes: 32 } }, null, 2).replace("0.2", "-0.2");
        await page.getByLabel("Job as JSON").fill(text);
        await page.getByLabel("Job as JSON").press("Control+Enter");
        for (const [pointer, written] of [["/initial/components/1/density", "-0.2"], ["/solver/mdoes", "mdoes"]]) {
            const line = text.split("\n").findIndex((one) => one.includes(written)) + 1;
            await page.locator(".fault", { hasText: `line ${line}  ${pointer}` }).waitFor();
            await page.locator(".faulty", { hasText: written }).waitFor();
        }
        assert.match(await page.locator(".fault").last().innerText(), /modes/);
        await page.locator(".fault").first().click();
        assert.equal(await page.evaluate(() => String(getSelection())), "\"density\": -0.2");
    }, { expected: /status of 422/ });

    pageTest("takes a UTF-16 job and a data file, and can repeat them", async (page) => {
        await page.goto(daemon.url);
        const job = { ...COLLIDE, name: "größe", initial: { type: "grid" } };
        const samples = example("uploaded-grid.csv");
        const buffer = Buffer.from(`\ufeff${JSON.stringify(job)}`, "utf16le");
        await page.getByLabel("Dimension").waitFor();
        await page.locator(".top input[type=file]").setInputFiles([
            { name: "f.csv", mimeType: "", buffer: samples }, { name: "job.json", mimeType: "", buffer },
        ]);
        await page.getByText("f.csv").waitFor();
        await page.locator(".copy", { hasText: "größe" }).waitFor();
        await press(page, "Submit");
        const ids = [await openedJob(page)];
        await reaches(page, "succeeded");
        ids.push(await rerunWithCurl(page));
        await press(page, "Edit a copy");
        await press(page, "Submit");
        ids.push(await openedJob(page));

        assert.equal(new Set(ids).size, 3);
        for (const id of ids) {
            assert.deepEqual(await daemon.client.request(id), JSON.parse(JSON.stringify(job)));
            assert.equal(await (await daemon.client.download(id, "data")).text(), samples.toString());
        }
    }, { expected: /status of 422/ }); // the job may be checked before its data is read

    pageTest("keeps what users write as text, on the page, in file names and in the shell", async (page) => {
        const noImages = async () => assert.equal(await page.locator("img:not([src='icon.svg'])").count(), 0);
        await page.goto(daemon.url);
        await page.getByLabel("Job as JSON").fill(JSON.stringify({ ...COLLIDE, [MARKUP]: 1 }));
        await page.locator(".fault", { hasText: MARKUP }).waitFor();
        await noImages();

        await submit(page, { ...COLLIDE, name: MARKUP });
        await drawn(page);
        assert.equal(await page.locator("h1").innerText(), MARKUP);
        assert.equal(await page.title(), `${MARKUP} · boltzd`);
        await page.locator("#jobs [aria-current]").getByText(MARKUP, { exact: true }).waitFor();
        await page.locator("pre", { hasText: MARKUP }).waitFor();
        assert.match((await download(page, "NPY")).name, /^img-src-x-onerror-alert-1-[0-9a-f]{8}-Q\.npy$/);
        await press(page, "Delete");
        await page.getByRole("dialog").getByText(MARKUP).waitFor();
        await noImages();

        const name = "it's $(echo a) `echo b` \"c\" \\ JSON \u202e";
        await page.goto(`${daemon.url}/#/jobs/${(await daemon.run({ ...COLLIDE, name })).id}`);
        await page.locator("pre", { hasText: "echo a" }).waitFor();
        assert.equal((await daemon.client.job(await rerunWithCurl(page))).name, name);
    }, { expected: /status of 422/ });

    pageTest("handles a job with a large inline grid", async (page) => {
        const axis = Array.from({ length: 48 }, (_, index) => -6 + 12 * index / 47);
        const values = axis.map((x) => axis.map((y) => Math.exp(-((x - 0.5) ** 2) / 2 - y * y / 1.5)));
        const job = { ...COLLIDE, initial: { type: "grid", min: -6, max: 6, values } };
        await page.goto(`${daemon.url}/#/jobs/${(await daemon.run(job)).id}`);
        assert.deepEqual((await daemon.client.request(await rerunWithCurl(page))).initial, job.initial);
        assert.ok((await page.locator("pre").innerText()).length < 500);
        await press(page, "Edit a copy");
        await page.locator(".verdict:not([aria-busy]) .figures").waitFor();
        assert.equal(await page.getByLabel("Values").inputValue(), "2,304 values, in the JSON");
        await page.getByLabel("Name", { exact: true }).fill("changed in the form");
        assert.deepEqual(JSON.parse(await page.getByLabel("Job as JSON").inputValue()).initial, job.initial);
    });
}
