import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as tick } from "node:timers/promises";
import { BoltzClient } from "../../../client/web/static/boltz.js";
import { seededRandom } from "../support/random.js";
import { serve } from "../support/serve.js";

test("events come once each, however the stream is cut up or broken off", async () => {
    const random = seededRandom(3);
    const name = "π\u2028data: 😀";
    const messages = Array.from({ length: 30 }, (_, id) => `event: moments\nid: ${id}\ndata: {"time":${id}}\n\n`);
    messages.push(`: keep-alive\n\nevent: state\nid: end\ndata: ${JSON.stringify({ name })}\n\n`);
    let connections = 0;
    const server = await serve(async (request, response) => {
        if (++connections === 2) {
            response.writeHead(502).end("<h1>Bad gateway</h1>");
            return;
        }
        const after = new URL(request.url ?? "", server.url).searchParams.get("after") ?? -1;
        const bytes = Buffer.from(messages.slice(Number(after) + 1).join("")).subarray(0, 400 + random(100));
        for (let at = 0; at < bytes.length; await tick()) response.write(bytes.subarray(at, at += 1 + random(9)));
        if (connections % 2) response.destroy();
        else response.end();
    });
    const received = [];
    try {
        for await (const { type, data } of new BoltzClient(server).events("id")) {
            if (type !== "reconnecting") received.push(data);
        }
    } finally {
        server.close();
    }
    assert.deepEqual(received, [...Array.from({ length: 30 }, (_, time) => ({ time })), { name }]);
    assert.ok(connections > 3);
});
