/** How far down a field can be trusted. */
import { Maxwellian } from "./maxwellian.js";

/** f is trusted above so many times its error, as for a result's `trusted_speed`, and is cut off below the error. */
export const TRUSTED = 10;

/**
 * The error of a gas's f, or of its integral over the other axes. It is the job's estimate times the peak, and a slice
 * may miss the peak, so that counts as no lower than the Maxwellian's.
 * @param {import("./scene.js").Panel} panel @param {import("./scene.js").Plane} plane @param {number} axes
 */
export function errorOf({ source, index, map }, plane, axes = plane.kept.length) {
    const share = source.run.fieldError(source.species);
    const maxwellian = new Maxwellian(source, index);
    const height = maxwellian.value(plane.kept.length);
    return height > 0 ? share * maxwellian.value(axes) * Math.max(map.peak / height, 1) : share * map.peak;
}
