#include "server/http/document.h"

#include "protocol/text/json_write.h"
#include "server/base/clock.h"

static void write_date(BoltzBuffer *out, const char *key, int64_t date) {
    char text[TIMESTAMP_SIZE];
    clock_format(date, text);
    boltz_json_string(out, key, date ? text : NULL);
}

void write_progress(BoltzBuffer *out, const char *key, const JobRecord *job) {
    boltz_json_open(out, key, '{');
    boltz_json_number(out, "fraction", job->fraction);
    boltz_json_number(out, "time", job->time);
    boltz_json_close(out, '}');
}

void write_job(BoltzBuffer *out, const JobRecord *job) {
    boltz_json_open(out, NULL, '{');
    boltz_json_string(out, "id", job->id);
    boltz_json_string(out, "name", job->has_name ? job->name : NULL);
    boltz_json_string(out, "state", job_state_name(job->state));
    write_date(out, "created_at", job->created_at);
    write_date(out, "started_at", job->started_at);
    write_date(out, "finished_at", job->finished_at);
    boltz_json_number(out, "attempts", job->attempts);
    write_progress(out, "progress", job);
    if (job->error.kind[0]) {
        boltz_json_open(out, "error", '{');
        boltz_json_string(out, "kind", job->error.kind);
        boltz_json_string(out, "detail", job->error.detail);
        boltz_json_close(out, '}');
    } else {
        boltz_json_raw(out, "error", "null");
    }
    boltz_json_close(out, '}');
}
