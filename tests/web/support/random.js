/** @param {number} seed @returns {(count: number) => number} Draws whole numbers below `count`, repeatably. */
export function seededRandom(seed) {
    let state = seed;
    return (count) => {
        state = state * 48271 % 2147483647;
        return state % count;
    };
}
