/** Small jobs. None is symmetric, so a swapped or flipped axis shows. */

export const MARKUP = "<img src=x onerror=alert(1)>";

/** As markup, as a spreadsheet's formula, as a part of a query or a path, and with what looks like a subscript. */
export const HOSTILE = `=1+1,"a_b" &t=#/../${MARKUP}`;

export const PLANE = {
    name: "plane",
    dimension: 2,
    initial: { type: "maxwellians", components: [
        { density: 0.8, velocity: [1.5, -1], temperature: 1 },
        { density: 0.2, velocity: [-1, 0.5], temperature: 1.2 },
    ] },
    time: { end: 2, outputs: 5 },
    solver: { algorithm: "polar", accuracy: 1e-3 },
};

export const ARGON = {
    name: "argon",
    dimension: 3,
    gas: { name: "argon" },
    initial: { type: "maxwellians", components: [
        { density: 1e22, velocity: [100, -200, 300], temperature: [360, 300, 240] },
    ] },
    time: { end: 1e-7, outputs: 3 },
    solver: { algorithm: "polar", accuracy: 1e-2 },
};

/** @param {string} name @param {number} mass @param {number[]} velocity */
function species(name, mass, velocity) {
    return { name, mass, initial: { type: "maxwellians", components: [{ density: 1, velocity, temperature: 1 }] } };
}

export const MIXTURE = {
    name: HOSTILE,
    dimension: 2,
    species: [species("a", 1, [1, 0]), species(HOSTILE, 4, [0, -0.5])],
    time: { end: 0.2, outputs: 3 },
    solver: { accuracy: 1e-2 },
};

/** Named as `boltz sweep` names them. The stress of each decays as exp(-rate t / 2). */
export const SWEEP = [1, 2, 3].map((rate) => ({
    ...PLANE, name: `${HOSTILE} (kernel.strength=${rate})`, kernel: { strength: rate / (2 * Math.PI) },
}));

export const TRANSPORT = { name: HOSTILE, task: "transport", dimension: 3, temperatures: [3, 1] };

export const COLLIDE = { ...PLANE, name: "collide", task: "collide", time: undefined };

/** Gives its first outputs at once, then runs until it is cancelled. */
export const ENDLESS = { ...PLANE, name: "endless", time: { end: 1e4, step: 0.01, outputs: [0, 0.05, 0.1, 1e4] } };

/** Its step is far past the stable one. */
export const UNSTABLE = { ...PLANE, name: "unstable", time: { end: 1000, step: 50, outputs: 3 } };
