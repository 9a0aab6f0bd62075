/** What has to change with a key for a job to stay sound. What is taken out is set aside, and comes back. */
import { firstValue, isObject, kindOf, nameOf, variantOf } from "./schema.js";

/** @typedef {import("./schema.js").Schema} Schema @typedef {Record<string, any>} Job */

/** Gives every vector so many axes. @param {unknown} value @param {Schema} schema @param {number} dimension */
function resizeVectors(value, schema, dimension, key = "") {
    if (Array.isArray(value)) {
        /** @type {Schema[]} */
        const forms = [schema, ...schema.oneOf ?? []];
        const perAxis = forms.some((form) => form.minItems === 2 && form.maxItems === 3);
        if (!perAxis) value.forEach((item) => resizeVectors(item, schema.items ?? {}, dimension, key));
        else if (dimension === 2) value.length = Math.min(value.length, 2);
        else if (value.length === 2) value.push(/^(velocit|acceleration|centre)/.test(key) ? 0 : value[1]);
    } else if (isObject(value)) {
        const { properties = {} } = (kindOf(schema) === "variants" ? variantOf(schema, value.type) : schema) ?? {};
        for (const [name, member] of Object.entries(value)) {
            resizeVectors(member, properties[name] ?? {}, dimension, name);
        }
    }
}

export class Follower {
    /** @type {WeakMap<object, Job>} The keys that were taken out of each object. */
    #aside = new WeakMap();

    /** @param {Schema} schema Of a job. */
    constructor(schema) {
        this.schema = schema;
    }

    /** @param {Job} job @param {string} key Of the job's own, which has just been set. */
    afterChange(job, key) {
        if (key === "dimension" && job.dimension) resizeVectors(job, this.schema, job.dimension);
        if (key === "task" || key === "species") this.#fitTask(job);
        if (key === "species" && !job.species) this.#bringBack(job, "gas");
        if (key === "gas" && !job.gas) this.#bringBack(job, "kernel");
        if (key === "gas" && job.gas) {
            this.#putAside(job, "kernel");
            job.dimension = 3;
            this.afterChange(job, "dimension");
        }
    }

    /** The job's gas becomes the first species, and each further one starts as the one before. @param {Job} job */
    addSpecies(job) {
        /** @type {Job[]} */
        const all = job.species ??= [];
        const { initial, gas } = job;
        if (all.length === 0) all.push({ name: "A", ...gas && { gas }, ...initial && { initial } });
        this.#putAside(job, "initial");
        this.#putAside(job, "gas");
        const name = [..."ABCDEFGHI"].find((letter) => all.every((species) => species?.name !== letter));
        all.push({ ...structuredClone(all.at(-1)), name });
        this.#fitTask(job);
    }

    /**
     * Keeps what the new variant has too, and any key that the schema does not know.
     * @param {Job} value @param {Schema} schema @param {unknown} type @param {number} dimension
     */
    changeVariant(value, schema, type, dimension) {
        const variant = variantOf(schema, type) ?? schema.oneOf[0];
        for (const key of Object.keys(variantOf(schema, value.type)?.properties ?? {})) {
            if (!(key in variant.properties)) this.#putAside(value, key);
        }
        const first = firstValue(variant, dimension);
        value.type = nameOf(variant);
        for (const key of Object.keys(variant.properties)) this.#bringBack(value, key, first[key]);
    }

    /** @param {Job} job */
    #fitTask(job) {
        const transport = String(job.task).toLowerCase() === "transport";
        /** @param {Job} owner @param {string} key @param {boolean} wanted @param {unknown} [first] */
        const keep = (owner, key, wanted, first) => {
            return wanted ? this.#bringBack(owner, key, first) : this.#putAside(owner, key);
        };
        /** @param {string} key */
        const first = (key) => firstValue(this.schema.properties[key], job.dimension);
        /** @type {Job[]} */
        const species = Array.isArray(job.species) ? job.species.filter(isObject) : [];
        keep(job, "temperatures", transport, first("temperatures"));
        keep(job, "density", transport);
        keep(job, "restitution", !transport);
        keep(job, "driving", !transport && job.task !== "collide");
        keep(job, "time", !transport, job.task === "collide" ? undefined : first("time"));
        for (const owner of species.length > 0 ? species : [job]) keep(owner, "initial", !transport, first("initial"));
        for (const owner of species) keep(owner, "fraction", transport, 1 / species.length);
    }

    /** @param {Job} owner @param {string} key */
    #putAside(owner, key) {
        if (key in owner) this.#aside.set(owner, { ...this.#aside.get(owner), [key]: owner[key] });
        delete owner[key];
    }

    /** @param {Job} owner @param {string} key @param {unknown} [first] */
    #bringBack(owner, key, first) {
        const { [key]: kept, ...rest } = this.#aside.get(owner) ?? {};
        this.#aside.set(owner, rest);
        const value = owner[key] ?? kept ?? first;
        if (value !== undefined) owner[key] = value;
    }
}
