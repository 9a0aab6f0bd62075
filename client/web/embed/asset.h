/* A file built into a program by boltz_embed() (embed.cmake). */
#ifndef BOLTZ_CLIENT_WEB_EMBED_ASSET_H
#define BOLTZ_CLIENT_WEB_EMBED_ASSET_H

#include <stddef.h>

/* A table of these ends with a NULL path. */
typedef struct {
    const char *path; /* of the URL, from "/" */
    const char *content_type;
    const char *etag;           /* with its quotes; changes with the content */
    const unsigned char *bytes; /* followed by a zero that `size` does not count */
    size_t size;
} BoltzAsset;

#endif
