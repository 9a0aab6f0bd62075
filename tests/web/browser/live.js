import assert from "node:assert/strict";
import { Daemon } from "../support/daemon.js";
import { ARGON, COLLIDE, ENDLESS, PLANE, UNSTABLE } from "../support/jobs.js";
import { readCsv } from "../support/reading.js";
import { daemon, download, drawn, eventually, pageTest, press, reaches, submit } from "../support/world.js";

/** Headless tabs are always visible. @param {import("playwright-core").Page} page @param {boolean} hidden */
function setHidden(page, hidden) {
    return page.evaluate((value) => {
        Object.defineProperty(document, "hidden", { value, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }, hidden);
}

/** @param {import("playwright-core").Page} page */
async function chartedTimes(page) {
    return readCsv((await download(page, "Save Entropy as CSV")).bytes).t.length;
}

/** In the header and in the list, at one instant. @param {import("playwright-core").Page} page */
function progressShown(page) {
    const badges = [".job-title .badge", "#jobs [aria-current] .badge"];
    return page.evaluate((all) => all.map((badge) => document.querySelector(badge)?.textContent), badges);
}

export function liveTests() {
    pageTest("follows a job from the queue, and cancels from the list and from its page", async (page, defer) => {
        const blocker = await daemon.client.submit({ ...ARGON, name: "blocker", time: { end: 1e-3, step: 1e-8 } });
        defer(() => daemon.client.delete(blocker.id));
        await page.goto(daemon.url);
        const id = await submit(page, ENDLESS);
        defer(() => daemon.client.delete(id));
        await page.getByText("Waiting for a worker").waitFor();
        await page.locator("#jobs li", { hasText: "blocker" }).getByRole("progressbar").waitFor();
        await press(page, "Cancel blocker");

        await page.getByRole("heading", { name: "Moments at t = 0.1" }).waitFor();
        await reaches(page, "running");
        assert.equal(await chartedTimes(page), 3);
        await eventually(async () => assert.notEqual((await progressShown(page))[0], "running 0%"));
        const [inHeader, inList] = await progressShown(page);
        assert.equal(inList, inHeader);
        await Promise.all([page.waitForEvent("requestfailed", (request) => request.url().includes("/events")),
            setHidden(page, true)]);
        await Promise.all([page.waitForRequest(/events\?after=2$/), setHidden(page, false)]);
        await press(page, "Cancel job");
        await reaches(page, "cancelled");
        await drawn(page);
        assert.equal(JSON.parse((await download(page, "Result (JSON)")).bytes.toString()).moments.length, 3);
        assert.equal((await daemon.client.job(blocker.id)).state, "cancelled");

        await page.getByLabel("Show jobs that are").selectOption("Cancelled");
        await eventually(async () => {
            assert.deepEqual((await page.locator("#jobs .name").allInnerTexts()).slice(0, 2), ["endless", "blocker"]);
            assert.equal(await page.locator("#jobs .badge:not(.cancelled)").count(), 0);
        });
    });

    pageTest("says why a job failed, and deletes it after asking", async (page) => {
        const { id, error } = await daemon.run(UNSTABLE);
        await page.goto(`${daemon.url}/#/jobs/${id}`);
        assert.ok(error && (await page.getByRole("alert").innerText()).includes(error.detail.slice(1)));
        await press(page, "Delete");
        await press(page, "Keep");
        assert.equal((await daemon.client.job(id)).state, "failed");
        await press(page, "Delete");
        await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
        await page.waitForURL("**/#/new");
        await page.goBack();
        await page.getByText("No such job").waitFor();
    }, { expected: /status of 404/ });

    pageTest("pages through many jobs, and carries on after the daemon restarts", async (page, defer) => {
        const own = await new Daemon().start("--workers", "0");
        defer(() => own.remove());
        const { id } = await own.client.submit(PLANE);
        for (let count = 0; count < 101; count++) await own.client.cancel((await own.client.submit(COLLIDE)).id);
        await page.goto(`${own.url}/#/jobs/${id}`);
        await press(page, "Older jobs");
        await eventually(async () => {
            return assert.deepEqual(await page.locator("#jobs .name").allInnerTexts(), ["collide", "plane"]);
        });
        await press(page, "Newer jobs");
        await eventually(async () => assert.equal(await page.locator("#jobs li").count(), 100));

        await own.stop();
        await page.getByText("Reconnecting…").waitFor();
        await own.start("--workers", "1");
        await reaches(page, "succeeded");
        assert.equal(await chartedTimes(page), 5);
        await eventually(async () => assert.equal(await page.locator(".notice", { hasText: "daemon" }).count(), 0));
    }, { expected: /net::ERR_|status of 503/ });
}
