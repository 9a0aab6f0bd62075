#include "client/cli/silence.h"

#include "protocol/program/clock.h"
#include "protocol/text/buffer.h"

#include <math.h>

/* In seconds. A silent daemon costs two waits, one before the probe and one for it. With the longest silence of a
 * quick request, both stay well within a minute. */
enum { SHORTEST_WAIT = 2, LONGEST_WAIT = 15, LONGEST_QUICK_SILENCE = 45 };

static bool shows_life(const Connection *connection, long seconds) {
    BoltzBuffer url = {0};
    boltz_buffer_printf(&url, "%s/healthz", connection->url);
    CURL *probe = url.failed ? NULL : connection_new_handle(connection);
    const bool answered = probe && !curl_easy_setopt(probe, CURLOPT_URL, url.data) &&
                          !curl_easy_setopt(probe, CURLOPT_NOBODY, 1L) &&
                          !curl_easy_setopt(probe, CURLOPT_TIMEOUT, seconds) && !curl_easy_perform(probe);
    curl_easy_cleanup(probe);
    boltz_buffer_release(&url);
    return answered;
}

/* libcurl calls this at least once a second, and stops if it is not 0. */
static int on_tick(void *context, curl_off_t to_receive, curl_off_t received, curl_off_t to_send, curl_off_t sent) {
    (void)to_receive, (void)to_send;
    Silence *silence = context;
    const double now = boltz_clock(), patience = (double)silence->connection->patience;
    /* No patience means that a request is not repeated, and says nothing about how long one may take. */
    const double wait = patience > 0 ? fmin(fmax(patience, SHORTEST_WAIT), LONGEST_WAIT) : LONGEST_WAIT;
    if (received + sent != silence->bytes) {
        silence->bytes = received + sent;
        silence->last_byte = silence->last_sign_of_life = now;
    }
    if (now - silence->last_sign_of_life < wait)
        return 0;
    if (now - silence->last_byte >= silence->longest || !shows_life(silence->connection, (long)wait))
        return 1;
    silence->last_sign_of_life = boltz_clock();
    return 0;
}

void silence_watch(Silence *silence, const Connection *connection, bool takes_long) {
    const double now = boltz_clock();
    *silence = (Silence){connection, takes_long ? INFINITY : LONGEST_QUICK_SILENCE, now, now, 0};
    curl_easy_setopt(connection->curl, CURLOPT_XFERINFOFUNCTION, on_tick);
    curl_easy_setopt(connection->curl, CURLOPT_XFERINFODATA, silence);
    curl_easy_setopt(connection->curl, CURLOPT_NOPROGRESS, 0L);
}
