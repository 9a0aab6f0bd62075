/* JSON as people keep it in files, with comments and trailing commas. The wire stays strict. */
#ifndef BOLTZ_TEXT_JSON_FILE_H
#define BOLTZ_TEXT_JSON_FILE_H

#include "protocol/text/buffer.h"

/* Turns trailing commas, C and shell comments and Markdown's code fences into spaces, so that a later fault keeps its
 * line and column. The result is UTF-8. A file with none of them keeps its bytes, and so does one that is not text.
 * Fails only for lack of memory. */
bool boltz_json_make_strict(BoltzBuffer *file);

#endif
