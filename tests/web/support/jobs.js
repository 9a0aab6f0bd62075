/** Small jobs. None is symmetric, so a swapped or flipped axis shows. */

export const MARKUP = "<img src=x onerror=alert(1)>";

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

export const COLLIDE = { ...PLANE, name: "collide", task: "collide", time: undefined };

/** Gives its first outputs at once, then runs until it is cancelled. */
export const ENDLESS = { ...PLANE, name: "endless", time: { end: 1e4, step: 0.01, outputs: [0, 0.05, 0.1, 1e4] } };

/** Its step is far past the stable one. */
export const UNSTABLE = { ...PLANE, name: "unstable", time: { end: 1000, step: 50, outputs: 3 } };
