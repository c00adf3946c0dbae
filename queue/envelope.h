/*
 * What passes between the collector and its workers. The envelope's own fields keep their order in
 * every release; what it holds is only for the release that wrote it.
 */
#ifndef SHEAF_QUEUE_ENVELOPE_H
#define SHEAF_QUEUE_ENVELOPE_H

#include "base/wire.h"
#include "net/broker.h"

#define SHEAF_TASK_QUEUE "sheaf.tasks"
#define SHEAF_RESULT_QUEUE "sheaf.results"

typedef enum {
    SHEAF_ENVELOPE_TASK,
    SHEAF_ENVELOPE_RECALL,  /* of one that is no longer wanted */
    SHEAF_ENVELOPE_WORKING, /* the worker is still at it, and names its queue for recalls */
    SHEAF_ENVELOPE_PART,    /* of its answer */
    SHEAF_ENVELOPE_LAST_PART,
    SHEAF_ENVELOPE_HANDED_BACK, /* it is stopping, through no fault of the task */
    SHEAF_ENVELOPE_LOST,        /* it cannot answer */
} sheaf_envelope_kind;

typedef struct {
    sheaf_envelope_kind kind;
    int64_t collector, serial; /* together they name one issue of one task */
    int64_t beat;              /* the seconds between a worker's signs of life */
    int64_t part;              /* from 0 */
    const char *release;
    sheaf_str words; /* that queue; why a task is lost; or warnings, each ending in NUL */
    sheaf_str bytes; /* compressed */
} sheaf_envelope;

/* As being of this release. */
void sheaf_envelope_post(sheaf_broker *broker, int64_t epoch, const char *queue,
                         sheaf_envelope envelope);

/* False if the message is none. It borrows the bytes. */
bool sheaf_envelope_read(sheaf_envelope *envelope, sheaf_str message);

/* Each replaces what is in `out`. The second is false if the bytes are damaged. */
void sheaf_envelope_pack(sheaf_str bytes, sheaf_buf *out);
bool sheaf_envelope_unpack(sheaf_str packed, sheaf_buf *out);

#endif
