#include "server/pool/news.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

static bool replace(BoltzBuffer *buffer, BoltzBytes bytes, BoltzBytes *view) {
    boltz_buffer_truncate(buffer, 0);
    boltz_buffer_append(buffer, bytes.data, bytes.size);
    *view = boltz_buffer_bytes(buffer);
    return !buffer->failed;
}

static bool add_output(News *news, const BoltzFrame *frame, BoltzBytes bytes) {
    NewOutput *output = (NewOutput *)boltz_buffer_extend(&news->outputs, sizeof *output);
    if (!output)
        return false;
    *output = (NewOutput){.index = frame->output.index, .time = frame->output.time};
    BoltzFrame moments = *frame;
    moments.kind = BOLTZ_FRAME_MOMENTS;
    boltz_frame_encode(&output->moments, &moments);
    boltz_buffer_append(&output->frame, bytes.data, bytes.size);

    news->update.outputs = (const NewOutput *)news->outputs.data;
    news->update.output_count++;
    news->update.time = fmax(news->update.time, output->time);
    news->output_bytes += bytes.size;
    return !output->moments.failed && !output->frame.failed;
}

static bool add(News *news, const BoltzFrame *frame, BoltzBytes bytes) {
    JobUpdate *update = &news->update;
    switch (frame->kind) {
    case BOLTZ_FRAME_SUMMARY:
        update->state = JOB_SUCCEEDED;
        update->fraction = 1;
        return replace(&news->summary, bytes, &update->summary);
    case BOLTZ_FRAME_STARTED:
        return replace(&news->summary, bytes, &update->summary);
    case BOLTZ_FRAME_OUTPUT:
        return add_output(news, frame, bytes);
    case BOLTZ_FRAME_CHECKPOINT:
        return replace(&news->checkpoint, bytes, &update->checkpoint);
    case BOLTZ_FRAME_PROGRESS:
        update->fraction = fmax(update->fraction, frame->progress.fraction);
        update->time = fmax(update->time, frame->progress.time);
        return true;
    case BOLTZ_FRAME_FAILURE:
        news_fail(news, boltz_status_name(frame->failure.status), "%s%s%s", frame->failure.place,
                  frame->failure.place[0] ? ": " : "", frame->failure.detail);
        return true;
    default:
        return true;
    }
}

bool news_add(News *news, const BoltzFrame *frame, BoltzBytes bytes) {
    news->any = add(news, frame, bytes);
    if (!news->any)
        news_clear(news);
    return news->any;
}

void news_fail(News *news, const char *kind, const char *format, ...) {
    JobError *error = &news->update.error;
    news->update.state = JOB_FAILED;
    snprintf(error->kind, sizeof error->kind, "%s", kind);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->detail, sizeof error->detail, format, arguments);
    va_end(arguments);
}

void news_clear(News *news) {
    NewOutput *outputs = (NewOutput *)news->outputs.data;
    for (size_t i = 0; i < news->update.output_count; i++) {
        boltz_buffer_release(&outputs[i].moments);
        boltz_buffer_release(&outputs[i].frame);
    }
    boltz_buffer_release(&news->outputs);
    boltz_buffer_release(&news->summary);
    boltz_buffer_release(&news->checkpoint);
    news->update.summary = news->update.checkpoint = (BoltzBytes){0};
    news->update.outputs = NULL;
    news->update.output_count = news->output_bytes = 0;
    news->any = false;
}
