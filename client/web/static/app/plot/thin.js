/**
 * The points of a line that can be told apart in so many columns of pixels: in each the lowest, the highest and the
 * first gap, so that no spike is lost. The ends are kept too.
 * @param {number[]} across Rising positions from 0 to 1. @param {number[]} heights @param {number} columns
 * @returns {number[]} Their indices, in order.
 */
export function thin(across, heights, columns) {
    if (across.length <= 2 * columns) return across.map((_, index) => index);
    const kept = new Set([0, across.length - 1]);
    for (let start = 0, end = 0; start < across.length; start = end) {
        const column = Math.floor(across[start] * columns);
        let [lowest, highest, gap] = [-1, -1, -1];
        do {
            if (!Number.isFinite(heights[end])) {
                if (gap < 0) gap = end;
                continue;
            }
            if (lowest < 0 || heights[end] < heights[lowest]) lowest = end;
            if (highest < 0 || heights[end] > heights[highest]) highest = end;
        } while (++end < across.length && Math.floor(across[end] * columns) === column);
        kept.add(lowest).add(highest).add(gap);
    }
    kept.delete(-1);
    return [...kept].sort((a, b) => a - b);
}
