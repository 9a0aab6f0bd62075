/**
 * A job as a form, made from its schema. It changes the job in place and only at the key that was edited, so whatever
 * it does not show stays as it is.
 */
import { element, fill } from "../dom.js";
import { counted, humanise } from "../format.js";
import { button, messageOf } from "../widgets.js";
import { choiceControl, controlFor, fieldNode, helpNodes } from "./field.js";
import { Follower } from "./follow.js";
import { isProminent } from "./prominence.js";
import { firstValue, isGroup, isObject, kindOf, nameOf, variantOf } from "./schema.js";

/**
 * @typedef {import("./schema.js").Schema} Schema
 * @typedef {{owner: any, key: string | number, pointer: string, schema: Schema, title: string, required: boolean}} Slot
 */

const MOST_ITEMS = 24;

/** @param {string} pointer @param {string | number} key */
const below = (pointer, key) => `${pointer}/${String(key).replaceAll("~", "~0").replaceAll("/", "~1")}`;

/** @param {Slot} slot */
const valueOf = ({ owner, key }) => (Object.hasOwn(owner, key) ? owner[key] : null) ?? undefined;

export class JobForm {
    node = element("form", { "class": "job-form", "aria-label": "Job", "onsubmit": (event) => event.preventDefault() });
    /** @type {Record<string, any>} */
    job = {};
    /** @type {Map<string, {faults: HTMLElement, control: HTMLElement | null}>} By pointer. */
    #places = new Map();
    /** @type {Set<string>} The groups whose "More" is open. */
    #opened = new Set();
    /** The solver's fields show even while the job has none. This holds them, and joins the job at the first edit. */
    #blankSolver = {};

    /** @param {Schema} schema @param {() => void} onChange */
    constructor(schema, onChange) {
        this.schema = schema;
        this.onChange = onChange;
        this.follower = new Follower(schema);
    }

    /** @param {Record<string, any>} job */
    show(job) {
        this.job = job;
        this.#places.clear();
        fill(this.node, this.#faultsAt("", null), ...this.#members(job, this.schema, ""));
    }

    /**
     * Each goes beside its field, or the nearest group that would hold it.
     * @param {import("../../boltz.js").Fault[]} faults
     */
    showFaults(faults) {
        for (const place of this.#places.values()) {
            fill(place.faults);
            place.control?.removeAttribute("aria-invalid");
        }
        for (const { pointer = "", detail } of faults) {
            let found = pointer;
            while (found && !this.#places.has(found)) found = found.slice(0, Math.max(found.lastIndexOf("/"), 0));
            const place = this.#places.get(found);
            place?.faults.append(element("p", {}, messageOf(detail)));
            if (place?.control?.matches("input, select")) place.control.ariaInvalid = "true";
            for (let fold = place?.faults.closest("details"); fold; fold = fold.parentElement?.closest("details")) {
                fold.open = true;
            }
        }
    }

    /** @param {string} key One of the job's own that has variants. @param {string} type */
    changeType(key, type) {
        const schema = this.schema.properties[key];
        if (!isObject(this.job[key])) this.job[key] = {};
        this.follower.changeVariant(this.job[key], schema, type, this.job.dimension);
        this.show(this.job);
        this.onChange();
    }

    /** @param {string} pointer @param {HTMLElement | null} control */
    #faultsAt(pointer, control) {
        const faults = element("div", { class: "faults" });
        this.#places.set(pointer, { faults, control });
        if (control) control.dataset.pointer = pointer;
        return faults;
    }

    /** On the first control at or below this pointer, or failing that of the group above. @param {string} pointer */
    #focus(pointer) {
        const near = [...this.#places].filter(([at, { control }]) => control && `${at}/`.startsWith(`${pointer}/`));
        const control = near.map(([, place]) => place.control).find((one) => one?.checkVisibility?.() ?? true);
        if (control) control.focus();
        else if (pointer) this.#focus(pointer.slice(0, pointer.lastIndexOf("/")));
    }

    /** @param {Slot} slot @param {unknown} value @param {boolean} reshapes */
    #set({ owner, key, pointer }, value, reshapes) {
        if (value !== undefined) owner[key] = value;
        else if (Array.isArray(owner)) owner.splice(Number(key), 1);
        else delete owner[key];
        if (owner === this.#blankSolver) this.job.solver = owner;
        if (reshapes && owner === this.job) this.follower.afterChange(this.job, String(key));
        if (reshapes) this.show(this.job);
        if (reshapes) this.#focus(pointer);
        this.onChange();
    }

    /**
     * @param {Record<string, any>} owner @param {Schema} schema @param {string} pointer @param {HTMLElement[]} first
     */
    #members(owner, schema, pointer, ...first) {
        /** @type {Record<string, Schema>} */
        const known = schema.properties;
        const keys = [...new Set([...Object.keys(known), ...Object.keys(owner)])]
            .filter((key) => key !== "type" || !first.length);
        const slots = keys.map((key) => ({
            owner,
            key,
            pointer: below(pointer, key),
            schema: Object.hasOwn(known, key) ? known[key] : {},
            title: Object.hasOwn(known, key) ? humanise(key).replace(/^.$/, key) : key,
            required: Boolean(schema.required?.includes(key)),
        }));
        const rest = slots.filter((slot) => {
            return valueOf(slot) === undefined && !slot.required && !isProminent(slot, this.job);
        });
        const nodes = slots.filter((slot) => !rest.includes(slot)).map((slot) => this.#slot(slot));
        /** @param {string} selector */
        const only = (selector) => nodes.filter((node) => node.matches(selector));
        return [
            element("div", { class: "fields" }, ...first, ...only(".field:not(.absent)")),
            ...only("fieldset"),
            element("div", { class: "fields additions" }, ...only(".absent")),
            rest.length > 0 && this.#more(pointer, rest),
        ];
    }

    /** @param {string} pointer @param {Slot[]} slots */
    #more(pointer, slots) {
        const nodes = slots.map((slot) => this.#slot(slot));
        const names = slots.map(({ key }) => String(key).replaceAll("_", " ")).join(", ");
        const fold = element("details", { class: "more", open: this.#opened.has(pointer) },
            element("summary", {}, "More: ", element("span", {}, names)),
            element("div", { class: "fields" }, ...nodes));
        fold.addEventListener("toggle", () => fold.isConnected && this.#opened[fold.open ? "add" : "delete"](pointer));
        return fold;
    }

    /** @param {Slot} slot @returns {HTMLElement} */
    #slot(slot) {
        const { schema, pointer, title, required } = slot;
        const value = valueOf(slot) ?? (pointer === "/solver" ? this.#blankSolver = {} : undefined);
        const kind = kindOf(schema);
        if (isGroup(schema) && value === undefined) {
            const add = button(`Add ${title.toLowerCase()}`, () => this.#add(slot), "small");
            return element("div", { class: "field absent" }, add, this.#faultsAt(pointer, add),
                element("p", { class: "help" }, ...helpNodes(schema.description)));
        }
        if (kind === "list" && Array.isArray(value)) return this.#list(slot, value);
        if (isGroup(schema) && isObject(value)) return this.#group(slot, value);
        const control = controlFor(isGroup(schema) ? {} : schema, value, required, (edited, reshapes) => {
            // An item that is no object keeps its place while its text is empty.
            this.#set(slot, edited ?? (Array.isArray(slot.owner) ? null : undefined), reshapes);
        });
        return fieldNode(title, schema, control, this.#faultsAt(pointer, control));
    }

    /** @param {Slot} slot */
    #add(slot) {
        const { owner, key, schema, pointer } = slot;
        const { dimension, species } = this.job;
        if (pointer === "/species") {
            this.follower.addSpecies(this.job);
        } else if (Array.isArray(valueOf(slot)) || kindOf(schema) === "list") {
            const item = firstValue(schema.items, dimension);
            if (item.between && Array.isArray(species)) item.between = [species[0]?.name, species.at(-1)?.name];
            (owner[key] ??= []).push(item);
        }
        const value = valueOf(slot) ?? firstValue(schema, dimension);
        this.#set({ ...slot, pointer: Array.isArray(value) ? below(pointer, value.length - 1) : pointer }, value, true);
    }

    /** @param {Slot} slot @param {import("../dom.js").Child[]} children */
    #fieldset(slot, ...children) {
        const { description } = slot.schema;
        const remove = !slot.required && valueOf(slot) !== undefined
            && button("Remove", () => this.#set(slot, undefined, true), "quiet tiny");
        if (remove) remove.ariaLabel = `Remove ${slot.title.toLowerCase()}`;
        return element("fieldset", {}, element("legend", {}, slot.title), remove,
            description && element("p", { class: "help" }, ...helpNodes(description)),
            this.#faultsAt(slot.pointer, null), ...children);
    }

    /** @param {Slot} slot @param {Record<string, any>} value */
    #group(slot, value) {
        const { schema, pointer } = slot;
        if (kindOf(schema) === "object") return this.#fieldset(slot, ...this.#members(value, schema, pointer));
        const variant = variantOf(schema, value.type);
        const menu = choiceControl({ enum: schema.oneOf.map(nameOf) }, variant ? nameOf(variant) : value.type, true,
            (type) => {
                this.follower.changeVariant(value, schema, type, this.job.dimension);
                this.#set({ ...slot, pointer: below(pointer, "type") }, value, true);
            });
        const chooser = fieldNode("Type", variant ?? {}, menu, this.#faultsAt(below(pointer, "type"), menu));
        return this.#fieldset(slot, ...this.#members(value, variant ?? { properties: {} }, pointer, chooser));
    }

    /** @param {Slot} slot @param {unknown[]} items */
    #list(slot, items) {
        const { schema, pointer, title } = slot;
        const one = title.replace(/(?<!ie)s$/, "");
        const nodes = items.slice(0, MOST_ITEMS).map((_, key) => this.#slot({
            owner: items, key, pointer: below(pointer, key), schema: schema.items, title: `${one} ${key + 1}`,
            required: items.length === 1,
        }));
        const hidden = items.length - nodes.length;
        const add = !(items.length >= schema.maxItems)
            && button(`Add ${one.toLowerCase()}`, () => this.#add(slot), "small");
        const group = this.#fieldset(slot, ...nodes,
            hidden > 0 && element("p", { class: "help" }, `And ${counted(hidden, "other")}, in the JSON.`), add);
        group.className = "list";
        return group;
    }
}
