/* Turning requests into jobs. The log will have the actor and the reason of `op`. */
#ifndef SHEAF_JOBS_SUBMIT_H
#define SHEAF_JOBS_SUBMIT_H

#include "jobs/job.h"
#include "ops/gather/gather.h"
#include "ops/recipes/recipes.h"

typedef SHEAF_VEC(sheaf_job) sheaf_jobs;

/* Append a job for each target. This needs no store, and the jobs are in none yet. */
SHEAF_CHECKED sheaf_status sheaf_jobs_for_gathering(sheaf_op *op, const sheaf_source_kind *kind,
                                                    const sheaf_gather_request *request,
                                                    sheaf_jobs *jobs);

/* Remember a recipe, and in the same commit enter a job that applies it. Append that job. */
SHEAF_CHECKED sheaf_status sheaf_jobs_for_recipe(sheaf_op *op, const sheaf_recipe_request *request,
                                                 sheaf_jobs *jobs);

void sheaf_jobs_free(sheaf_jobs *jobs);

#endif
