/** One Chromium for all tests. Any console error, dialog or outside request fails the test that caused it. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { delimiter, join } from "node:path";
import { it } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";
import { Daemon } from "./daemon.js";

/** @typedef {import("playwright-core").Page} Page */

export const TOKEN = "a-token-for-the-browser-tests";
const PATIENCE_MS = 60000;
/** The shell is the same engine without a window to draw, and much the lightest. */
const BROWSERS = ["chromium-headless-shell", "chromium", "chromium-browser"];
const QUIET_FLAGS = [
    "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export function launchChromium() {
    const folders = (process.env.PATH ?? "").split(delimiter);
    const candidates = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name)));
    const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
    assert.ok(executablePath, "Install chromium, or set CHROMIUM to its path.");
    return chromium.launch({ executablePath, args: QUIET_FLAGS });
}

/** @type {import("playwright-core").Browser} */
let browser;
/** @type {Page} The tests share it, because each new tab costs a second. */
let tab;
/** @type {string[]} */
const complaints = [];

/** For the tests that need no flags of their own. */
export const daemon = new Daemon();

export async function startWorld() {
    [browser] = await Promise.all([launchChromium(), daemon.start("--workers", "1")]);
    tab = await browser.newPage();
    tab.setDefaultTimeout(PATIENCE_MS);
    tab.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
    tab.on("pageerror", (error) => complaints.push(String(error.stack)));
    tab.on("dialog", (dialog) => dialog.dismiss().then(() => complaints.push(`dialog: ${dialog.message()}`)));
    tab.on("request", (request) => {
        const { hostname, href } = new URL(request.url());
        if (hostname !== "127.0.0.1" || href.includes(TOKEN)) complaints.push(`forbidden request: ${href}`);
    });
}

export async function stopWorld() {
    await Promise.all([browser?.close(), daemon.remove()]);
}

/**
 * Chromium logs every refused request as an error, so a test that provokes one names it in `expected`.
 * @param {string} name
 * @param {(page: Page, defer: (cleanup: () => unknown) => void) => Promise<void>} body
 * @param {{expected?: RegExp}} [options]
 */
export function pageTest(name, body, { expected } = {}) {
    it(name, async () => {
        await tab.setViewportSize({ width: 1100, height: 700 });
        await tab.emulateMedia({ colorScheme: "light" });
        /** @type {(() => unknown)[]} */
        const cleanups = [];
        try {
            await body(tab, (cleanup) => cleanups.push(cleanup));
        } finally {
            await tab.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
            await tab.goto("about:blank");
            await Promise.all(cleanups.map(async (cleanup) => cleanup()));
            assert.deepEqual(complaints.splice(0).filter((text) => !expected?.test(text)), []);
        }
    });
}

/** Repeats a check until it passes. @param {() => Promise<unknown>} check */
export async function eventually(check) {
    for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(50)) {
        try {
            return await check();
        } catch (error) {
            if (Date.now() > deadline) throw error;
        }
    }
}

/** @param {Page} page @param {string} name */
export function press(page, name) {
    return page.getByRole("button", { name, exact: true }).click();
}

/** Presses a button and reads the file that it saves. @param {Page} page @param {string} name */
export function download(page, name) {
    return savedBy(page, () => press(page, name));
}

/** @param {Page} page @param {() => Promise<unknown>} action */
export async function savedBy(page, action) {
    const [file] = await Promise.all([page.waitForEvent("download"), action()]);
    return { name: file.suggestedFilename(), bytes: await readFile(await file.path()) };
}

/** @param {Page} page @param {string} state */
export function reaches(page, state) {
    return page.locator(`.job-title .badge.${state}`).waitFor();
}

/** Waits until the plots show what their controls ask for. @param {Page} page */
export async function drawn(page) {
    await page.locator(".job:has(.figure):not(:has([aria-busy]))").waitFor();
}

/** @type {Map<object, Promise<string>>} */
const finished = new Map();

/** The id of a job that has run, for tests that only look at it. @param {object} job */
export function ran(job) {
    if (!finished.has(job)) finished.set(job, daemon.run(job).then(({ id }) => id));
    return /** @type {Promise<string>} */ (finished.get(job));
}

/** @param {Page} page @param {string} hash */
export async function visit(page, hash) {
    await page.goto(`${daemon.url}/#/${hash}`);
    await drawn(page);
}

/** Submits from the editor. @param {Page} page @param {object} job @returns {Promise<string>} The job's id. */
export async function submit(page, job) {
    await page.getByLabel("Job as JSON").fill(JSON.stringify(job, null, 2));
    await press(page, "Submit");
    return openedJob(page);
}

/** @param {Page} page */
export async function openedJob(page) {
    await page.waitForURL(/#\/jobs\/./);
    return page.url().slice(-36);
}
