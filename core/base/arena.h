/* Owns many allocations with one lifetime, so that a plan checks for failure once and frees once. */
#ifndef BOLTZ_BASE_ARENA_H
#define BOLTZ_BASE_ARENA_H

#include <stdbool.h>
#include <stddef.h>

/* Starts as all zeros. Not for use by two threads at once. */
typedef struct {
    void *newest;
    bool failed; /* some allocation returned NULL */
} BoltzArena;

/* Zeroed and aligned to a cache line, or NULL. */
void *boltz_arena_alloc(BoltzArena *arena, size_t count, size_t size);
double *boltz_arena_doubles(BoltzArena *arena, size_t count);
void boltz_arena_release(BoltzArena *arena);

#endif
