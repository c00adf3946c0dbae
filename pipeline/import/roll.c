/* The account of an import: which items it has named and where, and what it has set aside. */
#include "pipeline/import/job.h"
#include "store/rejects.h"

#include <stdlib.h>

enum {
    RECORDS_PER_PROGRESS = 4096
};

_Static_assert(sizeof(import_mark) == sizeof(int64_t), "a mark is kept as a number");

import_mark import_mark_of(const import_job *job, int64_t item)
{
    int64_t number = sheaf_idmap_get(&job->roll, item);
    import_mark mark;
    memcpy(&mark, &number, sizeof mark);
    return mark;
}

void import_enrol(import_job *job, int64_t item, import_mark mark)
{
    const import_part *last =
        job->parts.count >= job->first_part ? &job->parts.at[job->parts.count - 1] : NULL;
    bool is_same_file = last && sheaf_equal(last->name, job->input.name);
    if (!is_same_file || last->intake != job->intake) {
        const char *name =
            is_same_file ? last->name : sheaf_arena_text(&job->arena, job->input.name);
        sheaf_vec_push(&job->parts, (import_part){name, job->intake});
    }
    mark.part = (unsigned)job->parts.count;
    mark.line = (unsigned)job->input.line & 0x3FFFFFFFU;
    memcpy(sheaf_idmap_at(&job->roll, item), &mark, sizeof mark);
    const sheaf_import_listener *listener = &job->options.listener;
    if (++job->records % RECORDS_PER_PROGRESS == 0 && listener->progress)
        listener->progress(listener->context, job->records);
}

bool import_has_row(const import_job *job, int64_t item)
{
    return import_mark_of(job, item).part >= job->first_part;
}

static void set_aside(import_job *job, import_part part, long line, import_remains remains,
                      const char *reason)
{
    sheaf_buf place = {0};
    sheaf_buf_format(&place, line ? "%s:%ld" : "%s", part.name, line);
    sheaf_store_add_reject(job->store, &(sheaf_reject){.source = part.intake->source,
                                                       .format = "",
                                                       .identifier = remains.id ? remains.id : "",
                                                       .place = place.at,
                                                       .reason = reason,
                                                       .body = remains.body});
    sheaf_warn(job->options.reporter, "%s: set aside: %s", place.at, reason);
    part.intake->tally.set_aside++;
    part.intake->has_nameless |= !remains.id;
    if (remains.id)
        sheaf_table_add(&job->faulty_ids, sheaf_str_of(remains.id), NULL);
    sheaf_buf_free(&place);
}

bool import_is_blocked_by_list(import_job *job, const sheaf_item *item)
{
    job->is_list_in_the_way = item->id && sheaf_store_list(job->store, item->id, NULL);
    return job->is_list_in_the_way;
}

/* Anyone with a token can name a list, and must not be able to stop the keeper's import by that. */
static bool goes_on(import_job *job)
{
    bool is_list_in_the_way = job->is_list_in_the_way;
    job->is_list_in_the_way = false;
    return is_list_in_the_way || job->options.keeps_going;
}

sheaf_status import_fault(import_job *job, sheaf_status status, import_remains remains,
                          sheaf_error *error)
{
    bool is_of_input = status == SHEAF_BAD_INPUT || status == SHEAF_CLASH || status == SHEAF_LIMIT;
    if (!goes_on(job) || !is_of_input)
        return sheaf_input_blame(&job->input, status, error);
    set_aside(job, (import_part){job->input.name, job->intake}, job->input.line, remains,
              error->message);
    return SHEAF_OK;
}

sheaf_status import_fault_of(import_job *job, int64_t item, import_remains remains,
                             sheaf_error *error)
{
    import_mark mark = import_mark_of(job, item);
    import_part part = job->parts.at[mark.part - 1];
    if (!goes_on(job))
        return sheaf_input_blame(&(sheaf_input){.name = part.name, .line = mark.line},
                                 SHEAF_BAD_INPUT, error);
    set_aside(job, part, mark.line, remains, error->message);
    return SHEAF_OK;
}

void import_set_file_aside(import_job *job, sheaf_error *error)
{
    const char *reason = sheaf_after(error->message, job->path);
    char *rest = NULL;
    long line = reason && *reason == ':' ? strtol(reason + 1, &rest, 10) : 0;
    set_aside(job, (import_part){job->path, job->intake}, line, (import_remains){0},
              rest ? rest + strspn(rest, ": ") : error->message);
}

void import_clear_reject(import_job *job, const char *id)
{
    if (job->intake->has_rejects && !sheaf_table_find(&job->faulty_ids, sheaf_str_of(id)))
        sheaf_store_clear_reject(job->store, job->intake->source, "", id);
}

static void enrol_gathered(void *context, int64_t item)
{
    import_enrol(context, item, (import_mark){0});
}

sheaf_ingest import_begin_ingest(import_job *job)
{
    return (sheaf_ingest){.store = job->store,
                          .source = sheaf_store_source(job->store, job->intake->source),
                          .name = job->input.name,
                          .base = job->options.base,
                          .has_rejects = job->intake->has_rejects,
                          .reporter = job->options.reporter,
                          .note_seen = enrol_gathered,
                          .context = job};
}

void import_end_ingest(import_job *job, sheaf_ingest *ingest)
{
    sheaf_ingest_report_flaws(ingest);
    sheaf_tally_add(&job->intake->tally, &ingest->tally);
    job->intake->has_nameless |= ingest->has_nameless;
    job->intake->has_rejects |= ingest->has_rejects;
    sheaf_ingest_free(ingest);
}
