/* The queue of jobs and the dead-letter queue in RabbitMQ, and the operations on them. */
#ifndef SHEAF_JOBS_AMQP_QUEUES_H
#define SHEAF_JOBS_AMQP_QUEUES_H

#include "jobs/submit.h"
#include "net/broker.h"

#define SHEAF_JOB_QUEUE "sheaf.jobs"
#define SHEAF_DEAD_QUEUE "sheaf.dead"

/* Looking into a queue takes its messages out for a while. Whoever does so holds this lock. */
#define SHEAF_INSPECTION_LOCK "sheaf.survey"

/* Post a JSON value to a queue. */
void sheaf_post_json(sheaf_broker *broker, int64_t epoch, const char *queue, json_t *value);

/* Set `recipe`, or else the other two. */
typedef struct {
    const sheaf_broker_address *broker;
    const sheaf_recipe_request *recipe;
    const sheaf_source_kind *kind;
    const sheaf_gather_request *gathering;
} sheaf_queue_request;

/* Queue jobs, and give a row for each with its id. */
SHEAF_CHECKED sheaf_status sheaf_op_queue_jobs(sheaf_op *op, const sheaf_queue_request *request,
                                               sheaf_result *result);

/* Give a row for each job in the broker, and in the store if there is one. */
SHEAF_CHECKED sheaf_status sheaf_op_list_queued(sheaf_op *op, const sheaf_broker_address *broker,
                                                sheaf_result *result);

/* Each of the jobs is one part of the work: if it fails, the others go on. */
typedef struct {
    const sheaf_broker_address *broker;
    const char *const *ids;
    size_t count;
} sheaf_queued_jobs_request;

/* Move jobs from the dead-letter queue back to the queue. With no ids, move all. */
SHEAF_CHECKED sheaf_status sheaf_op_retry_queued(sheaf_op *op,
                                                 const sheaf_queued_jobs_request *request,
                                                 sheaf_result *result);

/* Take jobs out of both queues, and cancel them in the store if there is one. */
SHEAF_CHECKED sheaf_status sheaf_op_cancel_queued(sheaf_op *op,
                                                  const sheaf_queued_jobs_request *request,
                                                  sheaf_result *result);

#endif
