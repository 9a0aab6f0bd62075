/** A real boltzd on a free port, with its own data directory. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { BoltzClient } from "../../../client/web/static/boltz.js";

export const ROOT = fileURLToPath(new URL("../../..", import.meta.url));
const PROGRAM = resolve(ROOT, process.env.BOLTZ_BUILD ?? "build", "bin/boltzd");

export class Daemon {
    folder = mkdtempSync(join(tmpdir(), "boltzd-web-"));
    url = "http://127.0.0.1:0";
    /** @type {import("node:child_process").ChildProcess | null} */
    #process = null;

    /** @param {string} [token] */
    constructor(token = "") {
        this.token = token;
    }

    get client() {
        return new BoltzClient({ url: this.url, token: this.token });
    }

    /** A second start reuses the port and the data. @param {...string} flags */
    async start(...flags) {
        if (this.token) {
            writeFileSync(join(this.folder, "token"), `${this.token}\n`, { mode: 0o600 });
            flags.push("--token-file", join(this.folder, "token"));
        }
        flags.push("--listen", new URL(this.url).host, "--data", join(this.folder, "data"), "--threads", "1");
        const child = spawn(PROGRAM, flags);
        this.#process = child;
        let log = "";
        child.stderr.on("data", (text) => (log += text));
        await once(child, "spawn");
        for await (const line of createInterface(child.stdout)) {
            this.url = line.replace("listening on ", "");
            return this;
        }
        throw new Error(`boltzd did not start: ${log}`);
    }

    async stop() {
        if (this.#process?.kill()) await once(this.#process, "exit");
        this.#process = null;
    }

    async remove() {
        await this.stop();
        rmSync(this.folder, { recursive: true });
    }

    /** Submits a job and waits for its end. @param {object} job @param {Blob} [data] */
    async run(job, data) {
        const { id } = await this.client.submit(job, { data });
        return this.client.job(id, { wait: 60 });
    }
}
