/** The OpenAPI schema of a job, read for a form: what kind of control each key needs, its help and its first value. */

/**
 * @typedef {Record<string, any>} Schema
 * @typedef {"variants" | "object" | "list" | "choice" | "text"} Kind A list is of objects. Text holds numbers too.
 */

/** @param {unknown} value @returns {value is Record<string, any>} */
export const isObject = (value) => typeof value === "object" && value !== null && !Array.isArray(value);

/** Puts each schema in place of its references. What stands beside one wins. @param {Schema} api @returns {Schema} */
export function jobSchema(api) {
    /** @param {Schema} schema @returns {Schema} */
    function resolve({ $ref, ...own }) {
        if ($ref) return resolve({ ...api.components.schemas[$ref.split("/").at(-1)], ...own });
        const members = Object.entries(own.properties ?? {}).map(([key, member]) => [key, resolve(member)]);
        return {
            ...own,
            ...own.properties && { properties: Object.fromEntries(members) },
            ...own.items && { items: resolve(own.items) },
            ...own.oneOf && { oneOf: own.oneOf.map(resolve) },
        };
    }
    return resolve(api.components.schemas.Job);
}

/** @param {Schema} schema @returns {Kind} */
export function kindOf(schema) {
    if (schema.properties) return "object";
    if (schema.oneOf?.every((/** @type {Schema} */ variant) => variant.properties?.type?.const)) return "variants";
    if (schema.items && !["text", "choice"].includes(kindOf(schema.items))) return "list";
    return schema.enum || schema.type === "boolean" ? "choice" : "text";
}

/** @param {Schema} schema */
export const isGroup = (schema) => !["text", "choice"].includes(kindOf(schema));

/** The JSON types that a value may have. @param {Schema} schema @returns {string[]} */
export function typesOf(schema) {
    return [schema.type ?? [], ...(schema.oneOf ?? []).map(typesOf)].flat();
}

/** @param {Schema} variant @returns {string} */
export const nameOf = (variant) => variant.properties.type.const;

/** The variant that a value's `type` names, or that needs none. @param {Schema} schema @param {unknown} type */
export function variantOf(schema, type) {
    /** @type {Schema[]} */
    const variants = schema.oneOf;
    if (type === undefined || type === null) return variants.find((variant) => !variant.required?.includes("type"));
    return variants.find((variant) => nameOf(variant) === String(type).toLowerCase());
}

/**
 * A value to start from: an example that suits the dimension, or else the least that is required.
 * @param {Schema} schema @param {number} dimension @returns {any}
 */
export function firstValue(schema, dimension) {
    /** @type {unknown[]} */
    const examples = schema.examples ?? [];
    const example = examples.find((one) => JSON.stringify(one).includes("vz") === (dimension === 3)) ?? examples[0];
    const kind = kindOf(schema);
    if (example !== undefined) return structuredClone(example);
    if (kind === "variants") return firstValue(schema.oneOf[0], dimension);
    if (kind === "list") return [firstValue(schema.items, dimension)];
    if (kind === "object") {
        /** @type {string[]} */
        const required = schema.required ?? [];
        return Object.fromEntries(required.map((key) => [key, firstValue(schema.properties[key], dimension)]));
    }
    const [type] = typesOf(schema);
    const plain = { number: 1, integer: 1, boolean: false, array: [] }[type] ?? "";
    return schema.const ?? schema.default ?? schema.enum?.[0] ?? plain;
}
