/*
 * What passes between the collector and its workers. The envelope's own fields keep their order in
 * every release; what it holds is only for the release that wrote it.
 */
#ifndef SHEAF_JOBS_AMQP_ENVELOPE_H
#define SHEAF_JOBS_AMQP_ENVELOPE_H

#include "base/wire.h"
#include "net/broker.h"

#define SHEAF_TASK_QUEUE "sheaf.tasks"
#define SHEAF_RESULT_QUEUE "sheaf.results"

typedef enum {
    SHEAF_ENVELOPE_TASK,
    SHEAF_ENVELOPE_RECALL,  /* calls off a task that is no longer wanted */
    SHEAF_ENVELOPE_WORKING, /* the worker is still at it, and names its queue for recalls */
    SHEAF_ENVELOPE_PART,    /* a piece of the worker's answer */
    SHEAF_ENVELOPE_LAST_PART,
    SHEAF_ENVELOPE_HANDED_BACK, /* the worker is stopping, through no fault of the task */
    SHEAF_ENVELOPE_LOST,        /* the worker cannot answer */
} sheaf_envelope_kind;

typedef struct {
    sheaf_envelope_kind kind;
    int64_t collector, serial; /* together they name one issue of one task */
    int64_t beat;              /* the seconds between a worker's signs of life */
    int64_t part;              /* from 0 */
    const char *release;
    sheaf_str words; /* the queue for recalls; why a task is lost; or NUL-ended warnings */
    sheaf_str bytes; /* compressed */
} sheaf_envelope;

/* Post an envelope, with this release as its `release`. */
void sheaf_envelope_post(sheaf_broker *broker, int64_t epoch, const char *queue,
                         sheaf_envelope envelope);

/* Read an envelope, which borrows the message's bytes. Returns false if the message is none. */
bool sheaf_envelope_read(sheaf_envelope *envelope, sheaf_str message);

/* Compress bytes, in place of what is in `out`. */
void sheaf_envelope_pack(sheaf_str bytes, sheaf_buf *out);

/* Decompress bytes, in place of what is in `out`. Returns false if they are damaged. */
bool sheaf_envelope_unpack(sheaf_str packed, sheaf_buf *out);

#endif
