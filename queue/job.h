/* A job is a whole harvest, crawl or batch. docs/queue.md gives its message. */
#ifndef SHEAF_QUEUE_JOB_H
#define SHEAF_QUEUE_JOB_H

#include "base/json.h"
#include "net/broker.h"
#include "net/hosts.h"
#include "store/store.h"

#define SHEAF_JOB_QUEUE "sheaf.jobs"
#define SHEAF_DEAD_QUEUE "sheaf.dead"

/* To look into a queue is to take its messages out for a while. Whoever does holds this. */
#define SHEAF_SURVEY_LOCK "sheaf.survey"

typedef struct {
    json_t *message; /* which its strings lie in; all but the first two may be NULL */
    const char *id, *command;
    const char *actor, *reason;
    json_int_t revivals;

    /* Of a harvest or crawl; as the options of those commands. */
    const char *url, *source, *format, *set, *from, *until;
    int mirror, full, force;
    int retries, jobs;
    json_int_t max_pages;
    double timeout, delay;
    sheaf_hosts hosts;

    /* Of a batch, whose lots are in the store. */
    const char *plan;
    json_int_t recipe; /* the only one that has changed, or 0 */
    json_t *covers;    /* the recipes that are applied in full by its end */
} sheaf_job;

/* A message with a new id. */
json_t *sheaf_job_new_message(const char *command);

/* Takes over the message, which may be NULL. Free the job in any case. */
SHEAF_CHECKED sheaf_status sheaf_job_read(sheaf_job *job, json_t *message, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_job_parse(sheaf_job *job, sheaf_str text, sheaf_error *error);
void sheaf_job_free(sheaf_job *job);

/* Adds it to the jobs that wait, in a write transaction. */
void sheaf_job_enter(const sheaf_job *job, sheaf_store *store);

/* What a message asks for, in a few words. It need not be valid. */
const char *sheaf_job_subject(const json_t *message, sheaf_arena *arena);

/* Posts a JSON value to a queue. */
void sheaf_job_post(sheaf_broker *broker, int64_t epoch, const char *queue, json_t *value);

#endif
