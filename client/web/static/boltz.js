/**
 * A client for boltzd's HTTP API, for browsers and Node 18 or later. It has no dependencies: import it from a daemon
 * or copy it. Everything goes through fetch, because EventSource and plain links cannot carry a token.
 *
 * @typedef {"queued" | "running" | "succeeded" | "failed" | "cancelled"} State
 * @typedef {{fraction: number, time: number}} Progress
 * @typedef {{id: string, name: string | null, state: State, created_at: string, started_at: string | null,
 *     finished_at: string | null, attempts: number, progress: Progress,
 *     error: {kind: string, detail: string} | null}} Job
 * @typedef {{time: number, density: number, momentum: number[], energy: number, momentum_flux: number[][],
 *     energy_flux: number[] | null, velocity?: number[], temperature?: number, pressure_tensor?: number[][],
 *     heat_flux?: number[] | null, entropy?: number | null, excess_kurtosis?: number | null,
 *     collision_frequency?: number | null, thermostat_friction?: number | null, mass_density?: number,
 *     species?: SpeciesMoments[]}} Moments
 * @typedef {Omit<Moments, "time" | "species"> & {name: string}} SpeciesMoments
 * @typedef {{name: string, mass: number, error_estimate: number | null, smoothing: number | null}} SpeciesResult
 * @typedef {Record<string, string | number | boolean | number[]>} Solver
 * @typedef {{min: number[], max: number[]}} Box
 * @typedef {{temperature: number, density: number, viscosity: number, conductivity: number, prandtl_number: number,
 *     diffusion: number | null, thermal_diffusion_factor: number | null,
 *     first_approximation: Record<string, number | null>}} Transport
 * @typedef {{id: string, partial: boolean, task: "evolve" | "collide" | "transport" | null, dimension: number | null,
 *     job: Record<string, any>, transport?: Transport[], species?: SpeciesResult[],
 *     units: Record<string, string> | null, particle_mass: number | null, box: Box | null, solver: Solver | null,
 *     quadrature: Solver | null, moments: Moments[], error_estimate: number | null,
 *     moment_error_estimate: number | null, trusted_speed: number | null, smoothing: number | null,
 *     error_parts: Record<string, number> | null, warnings: string[],
 *     stats: Record<string, number | string> | null}} Result
 * @typedef {{solver: Solver, quadrature: Solver, seconds: number, memory_bytes: number, warnings: string[],
 *     faster: {algorithm: string, seconds: number} | null}} Estimate
 * @typedef {{time: number, quantity: "f" | "Q" | "ratio", names: string[], axes: number[][], shape: number[],
 *     marginal: string[], values: number[]}} Field A ratio has nulls among its values.
 * @typedef {{pictures: {species: string | null, axes: number[][], values: number[]}[]}} Preview
 * @typedef {Blob | Map<string, Blob>} Data An NPY or CSV file, or several by the names that the job's `file` keys give.
 * @typedef {{times: number[], values: number[], tail_errors: number[], warnings: string[]}} Integral
 * @typedef {{pointer?: string, parameter?: string, detail: string}} Fault
 * @typedef {{type: "state", data: Job} | {type: "progress", data: Progress} | {type: "moments", data: Moments}
 *     | {type: "deleted", data: {id: string}} | {type: "reconnecting", data: {detail: string}}} JobEvent
 * @typedef {Record<string, string | number | boolean | (string | number)[] | null | undefined>} Query
 * @typedef {{signal?: AbortSignal}} Options
 */

const LONGEST_RETRY_MS = 5000;

/** A refusal from the daemon, or with status 0 no answer at all. */
export class BoltzError extends Error {
    /** @param {number} status @param {string} detail @param {Fault[]} [errors] */
    constructor(status, detail, errors = []) {
        super(detail);
        this.name = "BoltzError";
        this.status = status;
        this.errors = errors;
    }

    /** Whether the same request may work a little later. */
    get transient() {
        return [0, 429, 502, 503, 504].includes(this.status);
    }
}

/** @param {{state: State}} job */
export function hasEnded(job) {
    return job.state !== "queued" && job.state !== "running";
}

export class BoltzClient {
    /** @param {{url?: string | URL, token?: string}} [settings] `url` defaults to where this module came from. */
    constructor({ url = new URL(".", import.meta.url), token = "" } = {}) {
        this.url = String(url).replace(/\/*$/, "/");
        this.token = token;
    }

    /** @param {Options} [options] @returns {Promise<{version: string, token_required: boolean}>} */
    health(options) {
        return this.#json("healthz", {}, options);
    }

    /**
     * @param {object | string} job
     * @param {Options & {data?: Data, idempotencyKey?: string}} [options]
     * @returns {Promise<Job>}
     */
    submit(job, { data, idempotencyKey, signal } = {}) {
        const headers = idempotencyKey ? { "Idempotency-Key": idempotencyKey } : undefined;
        return this.#json("v1/jobs", {}, { method: "POST", body: jobBody(job, data), headers, signal });
    }

    /** @param {object | string} job @param {Options & {data?: Data}} [options] @returns {Promise<Estimate>} */
    estimate(job, { data, signal } = {}) {
        return this.#json("v1/estimates", {}, { method: "POST", body: jobBody(job, data), signal });
    }

    /** @param {object | string} job @param {Options & {data?: Data}} [options] @returns {Promise<Preview>} */
    preview(job, { data, signal } = {}) {
        return this.#json("v1/previews", {}, { method: "POST", body: jobBody(job, data), signal });
    }

    /** @param {Query} [query] @param {Options} [options] @returns {Promise<{jobs: Job[], next: string | null}>} */
    list(query, options) {
        return this.#json("v1/jobs", query, options);
    }

    /** @param {string} id @param {Query} [query] @param {Options} [options] @returns {Promise<Job>} */
    job(id, query, options) {
        return this.#json(jobPath(id), query, options);
    }

    /** @param {string} id @param {Options} [options] @returns {Promise<Record<string, any>>} The job as submitted. */
    request(id, options) {
        return this.#json(jobPath(id, "request"), {}, options);
    }

    /** @param {string} id @param {Query} [query] @param {Options} [options] @returns {Promise<Result>} */
    result(id, query, options) {
        return this.#json(jobPath(id, "result"), query, options);
    }

    /** @param {string} id @param {Query} [query] @param {Options} [options] @returns {Promise<Field>} */
    field(id, query, options) {
        return this.#json(jobPath(id, "field"), query, options);
    }

    /**
     * @param {string} id @param {string} of A formula. @param {Options & {species?: string}} [options]
     * @returns {Promise<Integral>}
     */
    integral(id, of, { species, signal } = {}) {
        return this.#json(jobPath(id, "integral"), { of, species }, { signal });
    }

    /**
     * @param {string} id @param {"request" | "data" | "result" | "field" | "dataset"} part
     * @param {Query} [query] @param {Options} [options] @returns {Promise<Blob>}
     */
    async download(id, part, query, options) {
        return (await this.#send(jobPath(id, part), query, options)).blob();
    }

    /** @param {string} id @param {Options} [options] @returns {Promise<Job>} */
    cancel(id, options) {
        return this.#json(jobPath(id, "cancel"), {}, { ...options, method: "POST" });
    }

    /** @param {string} id Of a failed or cancelled job. @param {Options} [options] @returns {Promise<Job>} */
    retry(id, options) {
        return this.#json(jobPath(id, "retry"), {}, { ...options, method: "POST" });
    }

    /** @param {string} id @param {Options} [options] */
    async delete(id, options) {
        await this.#send(jobPath(id), {}, { ...options, method: "DELETE" });
    }

    /**
     * Follows a job until it ends or is deleted. A broken connection is reported as "reconnecting" and resumed, so
     * each moments record comes exactly once.
     * @param {string} id
     * @param {Options & {skip?: number}} [options] `skip` counts the moments records that the caller already has.
     * @returns {AsyncGenerator<JobEvent>}
     */
    async* events(id, { skip = 0, signal } = {}) {
        let after = skip > 0 ? String(skip - 1) : undefined;
        for (let failures = 0; ; failures++) {
            let detail = "The connection closed.";
            try {
                const response = await this.#send(jobPath(id, "events"), { after }, { signal });
                for await (const message of serverSentEvents(response)) {
                    failures = 0;
                    after = message.id ?? after;
                    yield /** @type {JobEvent} */ ({ type: message.event, data: JSON.parse(message.data) });
                    if (after === "end" || message.event === "deleted") return;
                }
            } catch (error) {
                if (!(error instanceof BoltzError && error.transient)) throw error;
                detail = error.message;
            }
            yield { type: "reconnecting", data: { detail } };
            await new Promise((resolve) => setTimeout(resolve, Math.min(250 * 2 ** failures, LONGEST_RETRY_MS)));
        }
    }

    /** @param {string} path @param {Query} [query] @param {RequestInit} [init] */
    async #json(path, query, init) {
        return (await this.#send(path, query, init)).json();
    }

    /** @param {string} path @param {Query} [query] @param {RequestInit} [init] */
    async #send(path, query = {}, init = {}) {
        const url = new URL(path, this.url);
        for (const [key, value] of Object.entries(query)) {
            if (value !== undefined && value !== null) url.searchParams.set(key, String(value));
        }
        const headers = new Headers(init.headers);
        if (this.token) headers.set("Authorization", `Bearer ${this.token}`);
        const response = await fetch(url, { ...init, headers }).catch(connectionFailed);
        if (response.ok) return response;
        const problem = await response.json().catch(() => null); // a proxy may answer in HTML
        throw new BoltzError(response.status, problem?.detail ?? `HTTP status ${response.status}`, problem?.errors);
    }
}

/** @param {string} id @param {...string} parts */
function jobPath(id, ...parts) {
    return ["v1/jobs", encodeURIComponent(id), ...parts].join("/");
}

/** @param {object | string} job @param {Data} [data] */
function jobBody(job, data) {
    const text = new Blob([typeof job === "string" ? job : JSON.stringify(job)], { type: "application/json" });
    const parts = data instanceof Map ? data : new Map(data ? [["data", data]] : []);
    if (parts.size === 0) return text;
    const form = new FormData();
    form.set("job", text, "job.json");
    for (const [name, file] of parts) form.set(name, file);
    return form;
}

/** Fetch reports a network fault as a TypeError; an abort passes through. @param {unknown} error @returns {never} */
function connectionFailed(error) {
    throw error instanceof TypeError ? new BoltzError(0, "The daemon cannot be reached.") : error;
}

/** @param {Response} response @returns {AsyncGenerator<Record<string, string>>} Messages that have data. */
async function* serverSentEvents(response) {
    if (!response.body) return;
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    try {
        for (let rest = ""; ;) {
            const chunk = await reader.read().catch(connectionFailed);
            if (chunk.done) return;
            const blocks = (rest + chunk.value).split("\n\n");
            rest = blocks.pop() ?? "";
            for (const block of blocks) {
                const fields = [...block.matchAll(/(?:^|\n)(event|data|id): ?([^\n]*)/g)];
                const message = Object.fromEntries(fields.map(([, name, value]) => [name, value]));
                if (message.data) yield message;
            }
        }
    } finally {
        reader.cancel().catch(() => {});
    }
}
