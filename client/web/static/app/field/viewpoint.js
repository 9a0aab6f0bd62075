/** Which part of velocity space is shown, and the field queries that ask for it. */
import { roundWithin } from "../format.js";
import { clamp } from "./colours.js";

export const AXES = ["x", "y", "z"];
const POINTS = 129;
const ZOOM_STEP = Math.SQRT2;

export class Viewpoint {
    /** The axis that points out of the image. */
    normal = 2;
    /** In 3D: integrate along the normal, in place of a slice through `point`. */
    marginal = false;
    /** @type {string | undefined} Whose field, in a job with species. */
    species;
    #zoom = 0;

    /** @param {import("../../boltz.js").Box} box @param {number[]} [point] */
    constructor(box, point) {
        this.middle = box.min.map((low, axis) => (low + box.max[axis]) / 2);
        this.centre = this.middle;
        /** The same on every axis, so that an isotropic state looks round. */
        this.reach = Math.max(...box.max.map((high, axis) => high - this.middle[axis]));
        /** The slice and the cuts pass through this velocity. */
        this.point = (point ?? this.middle).map((value) => roundWithin(value, this.reach / 100));
    }

    /** The axes of the image, across and up. */
    get shown() {
        return [0, 1, 2].filter((axis) => axis !== this.normal);
    }

    get sliced() {
        return this.middle.length === 3 && !this.marginal;
    }

    /** Zooming in closes on `point`. @param {number} steps */
    zoom(steps) {
        this.#zoom = clamp(this.#zoom + steps, -6, 10);
        this.centre = this.#zoom > 0 ? [...this.point] : this.middle;
    }

    /** Shows about this far around a velocity. @param {number[]} point @param {number} size */
    focus(point, size) {
        this.point = point.map((value) => roundWithin(value, size / 100));
        this.zoom(Math.max(Math.floor(Math.log(this.reach / size) / Math.log(ZOOM_STEP)), 0) - this.#zoom);
    }

    /** @param {number[]} [axes] Those that the field keeps; all three give the whole of a 3D field. */
    query(axes = this.shown) {
        const size = this.reach / ZOOM_STEP ** this.#zoom;
        /** @param {number} value */
        const round = (value) => roundWithin(value, size / 20);
        /** @param {number} side */
        const bounds = (side) => axes.map((axis) => round(round(this.centre[axis]) + side * round(size)));
        const name = `v${AXES[this.normal]}`;
        const reduction = this.marginal ? { marginal: name } : { [name]: this.point[this.normal] };
        const grid = { min: bounds(-1), max: bounds(1), points: POINTS, species: this.species };
        return { ...grid, ...axes.length < this.middle.length && reduction };
    }

    /** How far through the box the slice lies. */
    get sliceFraction() {
        return ((this.point[this.normal] - this.middle[this.normal]) / this.reach + 1) / 2;
    }

    set sliceFraction(fraction) {
        const velocity = this.middle[this.normal] + (2 * fraction - 1) * this.reach;
        this.point[this.normal] = roundWithin(velocity, this.reach / 100);
    }

    /** The sample nearest to `point`. @param {number[][]} axes Of a field that `query` asked for. */
    cell(axes) {
        return axes.map((axis, index) => {
            const fraction = (this.point[this.shown[index]] - axis[0]) / (axis[axis.length - 1] - axis[0]);
            return Math.round(clamp(fraction) * (axis.length - 1));
        });
    }
}
