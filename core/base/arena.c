#include "core/base/arena.h"

#include <stdint.h>
#include <stdlib.h>

enum { CACHE_LINE = 64, OVERHEAD = 2 * CACHE_LINE };

void *boltz_arena_alloc(BoltzArena *arena, size_t count, size_t size) {
    size_t bytes;
    const bool fits = !__builtin_mul_overflow(count, size, &bytes) && bytes <= SIZE_MAX / 2;
    /* calloc leaves large blocks untouched until they are used. Each block starts with a link to the one before. */
    void **block = fits ? calloc(1, bytes + OVERHEAD) : NULL;
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    *block = arena->newest;
    arena->newest = block;
    char *start = (char *)(block + 1);
    return start + (-(uintptr_t)start & (CACHE_LINE - 1));
}

double *boltz_arena_doubles(BoltzArena *arena, size_t count) {
    return boltz_arena_alloc(arena, count, sizeof(double));
}

void boltz_arena_release(BoltzArena *arena) {
    while (arena->newest) {
        void **block = arena->newest;
        arena->newest = *block;
        free(block);
    }
    arena->failed = false;
}
