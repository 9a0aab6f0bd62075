/* What a solver has sent and the store has not yet got. Gathering it lets one transaction carry many frames. */
#ifndef BOLTZ_SERVER_POOL_NEWS_H
#define BOLTZ_SERVER_POOL_NEWS_H

#include "protocol/frame.h"
#include "server/store/store.h"

/* Starts as all zeros but for `update.state`, which is running. */
typedef struct {
    JobUpdate update;
    BoltzBuffer summary, checkpoint, outputs; /* behind the update's pointers */
    size_t output_bytes;
    bool any; /* since news_clear */
} News;

/* The last frame of a run also sets the update's state. False if memory ran out, and then the news is empty. */
bool news_add(News *news, const BoltzFrame *frame, BoltzBytes bytes);

void news_fail(News *news, const char *kind, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Frees the frames. The state and the progress stay. */
void news_clear(News *news);

#endif
