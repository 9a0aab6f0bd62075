#include "tests/library/allocator.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

/* glibc's own, under the second names that it exports. */
void *glibc_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *glibc_realloc(void *block, size_t size) __asm__("__libc_realloc");
void *glibc_memalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void glibc_free(void *block) __asm__("__libc_free");

bool (*allocator_refuses)(void);
static long in_use;

long allocator_blocks_in_use(void) {
    return in_use;
}

static bool refused(void) {
    if (!allocator_refuses || !allocator_refuses())
        return false;
    errno = ENOMEM;
    return true;
}

static void *counted(void *block) {
    in_use += block != NULL;
    return block;
}

void *malloc(size_t size) {
    return refused() ? NULL : counted(glibc_realloc(NULL, size));
}

void *calloc(size_t count, size_t size) {
    return refused() ? NULL : counted(glibc_calloc(count, size));
}

void *realloc(void *block, size_t size) {
    if (!block)
        return malloc(size);
    return refused() ? NULL : glibc_realloc(block, size);
}

void *memalign(size_t alignment, size_t size) {
    return refused() ? NULL : counted(glibc_memalign(alignment, size));
}

void *aligned_alloc(size_t alignment, size_t size) {
    return memalign(alignment, size);
}

int posix_memalign(void **block, size_t alignment, size_t size) {
    void *made = memalign(alignment, size);
    if (made)
        *block = made;
    return made ? 0 : ENOMEM;
}

void free(void *block) {
    in_use -= block != NULL;
    glibc_free(block);
}
