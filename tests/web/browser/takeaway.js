import assert from "node:assert/strict";
import { ENDLESS, HOSTILE, MIXTURE, PLANE, UNSTABLE } from "../support/jobs.js";
import { figure } from "../support/reading.js";
import { userTest } from "../support/user.js";
import { daemon, drawn, eventually, pageTest, ran, reaches, visit } from "../support/world.js";

/** @typedef {import("playwright-core").Page} Page */

/** From now on, keeps all that is written on a canvas which is not on the page. @param {Page} page */
function watchPrinting(page) {
    return page.evaluateHandle(() => {
        /** @type {string[]} */
        const texts = [];
        const { fillText } = CanvasRenderingContext2D.prototype;
        /** @param {string} text @param {number} x @param {number} y */
        CanvasRenderingContext2D.prototype.fillText = function (text, x, y) {
            if (!this.canvas.isConnected) texts.push(text);
            fillText.call(this, text, x, y);
        };
        return texts;
    });
}

/**
 * The widths of the runs of colour across the middle of a picture, whose paper is white.
 * @param {Page} page @param {Buffer} png
 */
function colouredRuns(page, png) {
    return page.evaluate(async (base64) => {
        const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
        const canvas = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(image.width, 1)
            .getContext("2d"));
        canvas.drawImage(image, 0, -image.height / 2);
        const { data } = canvas.getImageData(0, 0, image.width, 1);
        const row = Array.from({ length: image.width },
            (_, x) => (data[4 * x] === 255 && data[4 * x + 2] === 255 ? " " : "#"));
        return row.join("").split(" ").map(({ length }) => length).filter((length) => length > 20);
    }, png.toString("base64"));
}

/** All that the controls and the titles say. @param {Page} page */
async function stateOf(page) {
    await drawn(page);
    return page.locator(".job").evaluate((job) => [...job.querySelectorAll("input, select, h3, .legend button, .value")]
        .map((node) => [
            node.textContent, node.ariaPressed, Object(node).checked, node.matches("[type=file]") || Object(node).value,
        ]));
}

export function takeawayTests() {
    userTest("saves a plot as a picture, and the dataset", async (user, page) => {
        await page.emulateMedia({ colorScheme: "dark" });
        const id = await ran(MIXTURE);
        await visit(page, `jobs/${id}?t=0`);
        const printed = await watchPrinting(page);
        const picture = await user.save(HOSTILE, "PNG");
        assert.match(picture.name, /^[a-z0-9-]+\.png$/);
        const [map, bar, ...others] = await colouredRuns(page, picture.bytes);
        assert.ok(map > 800 && bar < 30 && others.length === 0, `${map} and ${bar} pixels`);
        const texts = await printed.jsonValue();
        // The title and the subject; the time; the axes; and the colour bar, up to the peak of 2 / pi.
        assert.equal(texts.filter((text) => text === HOSTILE).length, 2);
        for (const text of [" · t = 0", "v", "x", "y", "−1", "f", "0.6"]) assert.ok(texts.includes(text), text);

        await user.save("Speeds", "PNG");
        assert.deepEqual((await printed.jsonValue()).slice(texts.length)
            .filter((text) => /^(a|Maxwellian)$/.test(text)), ["a", "Maxwellian"]);

        await user.type(page.getByLabel("Points per axis of the dataset"), "9");
        const dataset = await user.download("Dataset (NetCDF)");
        assert.match(dataset.name, /^[a-z0-9-]+\.nc$/);
        assert.equal(dataset.bytes.toString("latin1", 1, 4), "HDF");
        assert.equal(dataset.bytes.length, (await daemon.client.download(id, "dataset", { points: 9 })).size);
    });

    userTest("restores a view from its link", async (user, page) => {
        await visit(page, `jobs/${await ran(MIXTURE)}`);
        const opening = await stateOf(page);
        for (const name of ["f / Maxwellian", "Log", "Lock scales"]) await user.tick(name);
        await user.press("Zoom in");
        await user.goToOutput(1);
        await user.use(figure(page, "a").getByRole("application"));
        await page.keyboard.press("Shift+ArrowUp");
        await drawn(page);
        await user.use(figure(page, "Speeds").getByRole("button", { name: HOSTILE, exact: true }));
        await user.choose(page.getByLabel("Moments of", { exact: true }), HOSTILE);
        for (const name of ["Raw", "Collision times", "Log time"]) await user.tick(name);
        const chosen = await stateOf(page);
        assert.notDeepEqual(chosen, opening);
        await page.waitForURL(/x=log/);
        assert.doesNotMatch(page.url(), /[<>" ]/);
        await page.reload();
        assert.deepEqual(await stateOf(page), chosen);
    });

    userTest("retries a job that failed", async (user, page) => {
        const { id } = await daemon.run({ ...UNSTABLE, name: HOSTILE });
        const before = await daemon.client.job(id);
        await page.goto(`${daemon.url}/#/jobs/${id}`);
        await user.press("Retry");
        await eventually(async () => {
            return assert.ok(String((await daemon.client.job(id)).finished_at) > String(before.finished_at));
        });
        await reaches(page, "failed");
        await daemon.client.delete(id);
    }, { expected: /status of 404/ });

    pageTest("follows a cancelled job again once it is retried", async (page, defer) => {
        const { id } = await daemon.client.submit(ENDLESS);
        defer(() => daemon.client.delete(id));
        await daemon.client.cancel(id);
        await page.goto(`${daemon.url}/#/jobs/${id}`);
        await page.getByRole("button", { name: "Retry" }).click();
        await reaches(page, "running");
        await page.getByRole("heading", { name: "Moments at t = 0.1" }).waitFor();
    });

    pageTest("says what is wrong with a link", async (page) => {
        const id = await ran(PLANE);
        await visit(page, `jobs/${id}?t=1&scale=${encodeURIComponent(HOSTILE)}&zoom=99&__proto__=1&at=1e9,%&of=nobody`);
        assert.match(await page.locator(".job .notice").innerText(),
            /scale must be linear or log .*zoom must .*“__proto__” is no.*at must/);
        await page.getByRole("heading", { name: "Moments at t = 1", exact: true }).waitFor();
        const nine = [..."123456789"].map((digit) => digit + id.slice(1));
        for (const [hash, cause] of [
            [`jobs/${id.slice(0, 30)}`, "cut short"], ["%zz/x", "no such page"], [`compare/${nine}`, "At most 8"],
        ]) {
            await page.goto(`${daemon.url}/#/${hash}`);
            await page.locator(".placeholder", { hasText: "This link does not work" }).getByText(cause).waitFor();
        }
    });
}
