/* Where the rows of a text table start, how they are divided, and what their columns are called. */
#ifndef BOLTZ_TABLE_LAYOUT_H
#define BOLTZ_TABLE_LAYOUT_H

#include "protocol/table/text/header.h"

typedef struct {
    char delimiter;
    int width; /* no row may be wider */
    Header header;
    Span body;           /* from the first row on */
    size_t lines_before; /* the body */
    SheetText skipped;   /* as in Sheet */
} Layout;

bool layout_find(Span text, Layout *layout, const BoltzTableRequest *request);

#endif
