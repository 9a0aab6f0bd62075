import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { request as forward } from "node:http";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { it } from "node:test";
import { pathToFileURL } from "node:url";
import { Daemon, ROOT } from "../support/daemon.js";
import { ENDLESS, MARKUP, PLANE, SWEEP } from "../support/jobs.js";
import { assertNear, figure, readCsv, readNpy } from "../support/reading.js";
import { serve } from "../support/serve.js";
import { daemon, download, drawn, pageTest, press, reaches, submit, TOKEN } from "../support/world.js";

/** Serves the example page, pointed at a daemon. @param {Daemon} target */
function serveExample(target) {
    const html = readFileSync(join(ROOT, "client/web/example/embed.html"), "utf8");
    return serve((_, response) => {
        response.setHeader("Content-Type", "text/html").end(html.replace("http://127.0.0.1:8642", target.url));
    });
}

/** @param {import("playwright-core").Page} page @param {string} token @param {string} action */
async function enterToken(page, token, action) {
    await page.getByLabel("Token", { exact: true }).fill(token);
    await press(page, action);
}

export function accessTests() {
    it("runs the example of the manual", () => {
        const manual = readFileSync(join(ROOT, "docs/dashboard.md"), "utf8");
        const source = /```js\n([^]*?)```/.exec(manual)?.[1] ?? "";
        const local = source.replace("http://127.0.0.1:8642", pathToFileURL(join(ROOT, "client/web/static")).href)
            .replace("new BoltzClient()", `new BoltzClient({ url: "${daemon.url}" })`);
        const printed = execFileSync(process.execPath, ["--input-type=module"], { input: local, encoding: "utf8" });
        const rows = printed.trim().split("\n").map((line) => line.split(" ").map(Number));
        assert.equal(rows.length, 3);
        for (const [time, stress] of rows) assertNear(stress, 1 + Math.exp(-time / 2) / 2, 1e-3);
    });

    pageTest("submits, watches, cancels and downloads with a token", async (page, defer) => {
        const guarded = await new Daemon(TOKEN).start("--workers", "1");
        defer(() => guarded.remove());
        await page.goto(guarded.url);
        await enterToken(page, ` ${TOKEN} `, "Continue");
        await page.getByText("No jobs yet").waitFor();
        await submit(page, ENDLESS);
        await page.getByRole("heading", { name: "Moments at t = 0.1" }).waitFor();
        await press(page, "Cancel job");
        await reaches(page, "cancelled");

        await page.reload();
        assert.deepEqual(readNpy((await download(page, "NPY")).bytes).shape, [129, 129]);
        assert.match(await page.locator("pre").innerText(), /Bearer \$BOLTZ_TOKEN/);
        assert.ok(!(await page.content()).includes(TOKEN));
        await press(page, "Forget token");
        await page.reload();
        await page.getByText("This daemon needs a token").waitFor();
    });

    pageTest("asks again for a token that is wrong or withdrawn", async (page, defer) => {
        const guarded = await new Daemon(TOKEN).start("--workers", "0");
        defer(() => guarded.remove());
        await page.goto(`${guarded.url}/#/jobs/${(await guarded.client.submit(PLANE)).id}`);
        await enterToken(page, "wrong", "Continue");
        await page.getByText("The daemon refused this token.").waitFor();
        await enterToken(page, TOKEN, "Continue");
        await reaches(page, "queued");

        await guarded.stop();
        guarded.token = `new-${TOKEN}`;
        await guarded.start("--workers", "0");
        await enterToken(page, guarded.token, "Continue");
        await reaches(page, "queued");
    }, { expected: /status of (401|503)|net::ERR_/ });

    pageTest("serves a page of another origin through the module, with a token", async (page, defer) => {
        const guarded = new Daemon(TOKEN);
        const site = await serveExample(guarded);
        defer(site.close);
        await guarded.start("--workers", "1", "--allow-origin", site.url);
        defer(() => guarded.remove());
        const { id } = await guarded.client.submit({ ...ENDLESS, name: MARKUP });
        await page.goto(`${site.url}/?job=${id}`);
        await enterToken(page, TOKEN, "Watch");
        await page.getByText("t = 0.1,").waitFor();
        assert.equal(await page.locator("h1").innerText(), MARKUP);

        const outcome = await page.evaluate(async ({ url, token, running, job }) => {
            /** @type {typeof import("../../../client/web/static/boltz.js")} */
            const { BoltzClient } = await import(`${url}/boltz.js`);
            const client = new BoltzClient({ token });
            await client.cancel(running);
            const first = await client.submit(job, { idempotencyKey: "once" });
            const again = await client.submit(job, { idempotencyKey: "once" });
            const times = [];
            for await (const event of client.events(first.id, { skip: 2 })) {
                if (event.type === "moments") times.push(event.data.time);
            }
            const table = await client.download(first.id, "field", { format: "csv", points: [2, 3] });
            await client.delete(first.id);
            return { replayed: first.id === again.id, times, lines: (await table.text()).trim().split("\n").length };
        }, { url: guarded.url, token: TOKEN, running: id, job: PLANE });
        assert.deepEqual(outcome, { replayed: true, times: [1, 1.5, 2], lines: 7 });
        await page.getByRole("status").getByText("cancelled").waitFor();
    });

    pageTest("embeds the views in a page that keeps its own styles and Chart",
        async (page, defer) => {
            const guarded = new Daemon(TOKEN);
            const html = "<link rel=icon href=data:,><style>h2 { display: none }</style><script>Chart = 4</script>";
            const site = await serve((_, response) => response.setHeader("Content-Type", "text/html").end(html));
            defer(site.close);
            await guarded.start("--workers", "1", "--allow-origin", site.url);
            defer(() => guarded.remove());
            const ids = (await Promise.all(SWEEP.slice(0, 2).map((job) => guarded.client.submit(job))))
                .map(({ id }) => id);
            await page.goto(site.url);
            const embedded = await page.evaluateHandle(async ({ url, token, jobs }) => {
            /** @type {typeof import("../../../client/web/static/views.js")} */
                const { showJob, showComparison } = await import(`${url}/views.js`);
                const client = new (await import(`${url}/boltz.js`)).BoltzClient({ token });
                await showComparison(document.body, jobs, { client, theme: "dark" });
                return showJob(document.body, jobs[0], { client, view: "t=1&show=ratio" });
            }, { url: guarded.url, token: TOKEN, jobs: ids });

            await page.getByRole("heading", { name: "Moments at t = 1", exact: true }).waitFor();
            await figure(page, "f / Maxwellian").waitFor();
            await figure(page, "Difference A − B").waitFor();
            await page.getByLabel("Log", { exact: true }).last().check();
            assert.equal(await embedded.evaluate((view) => view.view()), "t=1&show=ratio&scale=log");
            await embedded.evaluate((view) => view.remove());
            assert.equal(await page.getByRole("heading", { name: "Distribution" }).count(), 1);
            const { bytes } = await download(page, "Save Difference A − B as CSV");
            assert.equal(readCsv(bytes)["Δ f"].length, 129 ** 2);
            assert.deepEqual(await page.evaluate(() => [Chart, getComputedStyle(document.body).margin]), [4, "8px"]);
        });

    pageTest("does not serve a page of an origin that was not allowed", async (page, defer) => {
        const site = await serveExample(daemon);
        defer(site.close);
        const [failed] = await Promise.all([page.waitForEvent("requestfailed"), page.goto(site.url)]);
        assert.equal(failed.url(), `${daemon.url}/boltz.js`);
    }, { expected: /CORS|net::ERR_|status of 403/ });

    pageTest("works under a path of a reverse proxy, with its strict content policy", async (page, defer) => {
        const prefix = "/tools/boltzd";
        const proxy = await serve((request, response) => {
            const { method, headers, url = "" } = request;
            const path = url.startsWith(`${prefix}/`) ? url.slice(prefix.length) : "/outside-the-prefix";
            const upstream = forward(daemon.url + path, { method, headers }, (answer) => {
                pipeline(answer, response.writeHead(answer.statusCode ?? 502, answer.headers), () => {});
            });
            pipeline(request, upstream, () => {});
        });
        defer(proxy.close);
        const response = await page.goto(`${proxy.url}${prefix}/`);
        assert.match(response?.headers()["content-security-policy"] ?? "", /^default-src 'none'; script-src 'self';/);
        await submit(page, PLANE);
        await reaches(page, "succeeded");
        await drawn(page);
        await page.locator("pre", { hasText: `'${proxy.url}${prefix}/v1/jobs'` }).waitFor();
    });
}
