/** The Maxwellian with the density, velocity and temperature of a gas at one output. */
import { pressure } from "../run/sizes.js";

/** A gas whose thermal speed is below this share of the width that its field is smoothed to is a cold beam. */
const NARROWEST = 0.25;

/** The area of a sphere. @param {number} dimension @param {number} radius */
export function shellArea(dimension, radius) {
    return dimension === 2 ? 2 * Math.PI * radius : 4 * Math.PI * radius ** 2;
}

export class Maxwellian {
    /** @param {import("../run/run.js").Source} source @param {number} index */
    constructor({ run, species }, index) {
        const record = run.record(index, species);
        this.density = record.density;
        this.velocity = record.velocity ?? [];
        const variance = pressure(record) / run.massDensity(record);
        this.variance = Math.sqrt(variance) > NARROWEST * (run.summary(species).smoothing ?? 0) ? variance : 0;
    }

    /**
     * 0 for a cold beam, which has no Maxwellian to speak of.
     * @param {number} axes How many are left; the others are integrated over. @param {number} distance From the mean.
     */
    value(axes, distance = 0) {
        const { density, variance } = this;
        if (variance === 0) return 0;
        return density / (2 * Math.PI * variance) ** (axes / 2) * Math.exp(-(distance ** 2) / (2 * variance));
    }

    /** @param {number[]} point @param {number[]} axes Those of the point's that are not integrated over. */
    at(point, axes) {
        let square = 0;
        for (const axis of axes) square += (point[axis] - this.velocity[axis]) ** 2;
        return this.value(axes.length, Math.sqrt(square));
    }
}
