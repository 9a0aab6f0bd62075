/** The names and units on the distribution's plots. */
import { formatQuantity } from "../format.js";
import { label, symbol } from "../label.js";
import { fieldUnit, unitOf } from "../units.js";
import { AXES } from "./scene.js";

/** @typedef {import("./scene.js").Scene} Scene */

export const RATIO = symbol("f / Maxwellian");

/** @param {number} axis */
export const velocityName = (axis) => symbol(`v_${AXES[axis]}`);

/** @param {import("../run/run.js").Run} run @param {number} index */
export function timeText(run, index) {
    return `t = ${formatQuantity(run.times[index], unitOf(run.result, "time"), 5)}`;
}

/** @param {Scene} scene @param {import("../settings.js").View} view */
export function wordingOf({ plane: { normal, kept }, panels: [{ source: { run }, index }], point }, view) {
    const { result } = run;
    const signed = result.task === "collide";
    const ratio = view.show === "ratio" && !signed;
    const quantity = signed ? "Q" : "f";
    const integrated = normal !== null && !kept.includes(normal);
    const name = integrated ? label`∫ ${quantity} d${velocityName(normal)}` : [quantity];
    const speedUnit = unitOf(result, "velocity");
    /** @param {number} axis */
    const place = (axis) => label`${velocityName(axis)} = ${formatQuantity(point[axis], speedUnit, 12)}`;
    return {
        signed,
        ratio,
        quantity,
        speedUnit,
        place,
        name: ratio ? RATIO : name,
        unit: ratio ? "" : fieldUnit(result, Number(integrated)),
        /** Where the third axis went. */
        depth: normal === null ? [] : integrated ? label`over all ${velocityName(normal)}` : label`at ${place(normal)}`,
        time: signed ? "" : timeText(run, index),
    };
}
