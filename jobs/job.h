/* A job is one queued harvest, crawl or batch. docs/queue.md gives its message. */
#ifndef SHEAF_JOBS_JOB_H
#define SHEAF_JOBS_JOB_H

#include "base/json.h"
#include "net/hosts.h"
#include "store/store.h"

/* A job's message, read and checked. */
typedef struct {
    json_t *message; /* which holds the strings; all but the first two of those may be NULL */
    const char *id, *command;
    const char *actor, *reason;
    json_int_t revivals; /* how often it has been queued again after failing for good */

    /* Of a harvest or crawl. They mean what the options of those commands do. */
    const char *url, *source, *format, *set, *from, *until;
    int mirror, full, force;
    int retries, requests_at_once;
    json_int_t max_pages;
    double timeout, delay;
    sheaf_hosts hosts;

    /* Of a batch, whose items are in the store, in chunks. */
    const char *plan;
    json_int_t recipe; /* the only recipe that has changed, or 0 */
    json_t *covers;    /* the recipes that will have been applied to all of their items */
} sheaf_job;

/* Return a message that has only a new id and the command. */
json_t *sheaf_job_new_message(const char *command);

/* Read a message, which this takes over and which may be NULL. Free the job in any case. */
SHEAF_CHECKED sheaf_status sheaf_job_read(sheaf_job *job, json_t *message, sheaf_error *error);

/* Read a message from its text. Free the job in any case. */
SHEAF_CHECKED sheaf_status sheaf_job_parse(sheaf_job *job, sheaf_str text, sheaf_error *error);
void sheaf_job_free(sheaf_job *job);

/* Add a job to those that wait in the store. This needs a write transaction. */
void sheaf_job_enter(const sheaf_job *job, sheaf_store *store);

/* Say in a few words what a message asks for. The message need not be valid. */
const char *sheaf_job_subject(const json_t *message, sheaf_arena *arena);

#endif
