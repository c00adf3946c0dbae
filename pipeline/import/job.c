#include "pipeline/import/job.h"

#include "hub/source_settings.h"
#include "pipeline/import/family.h"
#include "store/changes.h"
#include "store/claims.h"
#include "store/recipes.h"
#include "store/rejects.h"
#include "store/withheld.h"

#include <stdlib.h>

void import_begin(import_job *job, sheaf_store *store, const sheaf_import_options *options)
{
    sheaf_store_begin_write(store);
    *job = (import_job){.options = *options,
                        .store = store,
                        .first_head = sheaf_store_head(store),
                        .first_part = 1};
    sheaf_hub_load(&job->hub, store, NULL);
    job->hub.spare = &job->spare;
    job->hub.shows_withheld = true;
    sheaf_store_widen_cache(store, true);
}

void import_begin_operand(import_job *job, const char *name, sheaf_source_request request)
{
    job->operand_number++;
    job->operand = name;
    job->request = request;
    job->request.name = job->options.source_name;
    job->request.mirror = job->options.mirror;
    job->intake = NULL;
    sheaf_idmap_free(&job->copies);
}

static import_intake *intake_of(import_job *job, const sheaf_source *source)
{
    for (size_t i = job->intakes.count; i--;)
        if (job->intakes.at[i]->source == source->id)
            return job->intakes.at[i];
    import_intake *intake = sheaf_arena_alloc(&job->arena, sizeof *intake);
    *intake = (import_intake){.source = source->id,
                              .name = sheaf_arena_text(&job->arena, source->name),
                              .from = job->operand};
    sheaf_vec_push(&job->intakes, intake);
    return intake;
}

/* Files of one name are one source, though they may have nothing to do with each other. */
static sheaf_status note_path(import_job *job, const sheaf_source *source,
                              const sheaf_source_request *request, sheaf_error *error)
{
    bool is_named = request->name != NULL;
    if (!sheaf_equal(source->kind, SHEAF_SOURCE_FILE))
        return SHEAF_OK;
    char *path = realpath(job->operand, NULL);
    bool is_only = sheaf_store_note_path(job->store, source->id, path ? path : job->operand,
                                         is_named && job->options.syncs);
    free(path);
    if (!is_only && !is_named && request->is_own && !job->options.syncs)
        sheaf_warn(
            job->options.reporter,
            "%s: the source %s has had items from another file of that name, and these replace any that have their ids; give --source to say which source is meant",
            job->operand, source->name);
    if (is_only || !job->options.syncs || job->intake->operands > 1)
        return SHEAF_OK;
    return sheaf_fail(
        error, SHEAF_CLASH,
        "%s: the source %s has had items from another file of that name, which --sync would delete; if it should, give --source %s, else another name",
        job->operand, source->name, source->name);
}

sheaf_status import_open_intake(import_job *job, const sheaf_source_request *request,
                                sheaf_error *error)
{
    const sheaf_source *source;
    sheaf_status status = sheaf_source_open(job->store, request, &source, error);
    if (status)
        return status;
    import_intake *intake = job->intake = intake_of(job, source);
    if (intake->latest_operand != job->operand_number) {
        intake->latest_operand = job->operand_number;
        intake->operands++;
        /*
         * Rows are set aside anew each time. Records stay until they come whole, as in a harvest.
         */
        sheaf_store_clear_rejects_from(job->store, source->id, job->operand);
        intake->has_rejects = sheaf_store_count_rejects(job->store, source->id) > 0;
        status = note_path(job, source, request, error);
    }
    return status;
}

static void recall_id_prefix(import_job *job, import_intake *intake)
{
    const char *given = job->options.id_prefix;
    const char *known = sheaf_source_setting_value(job->store, intake->source, SHEAF_ID_PREFIX);
    intake->id_prefix = sheaf_arena_text(&job->arena, given ? given : known);
    if (!given || sheaf_equal(given, known))
        return;
    sheaf_scope_counts counts = sheaf_store_counts(job->store, intake->source);
    if (counts.items > counts.deleted && !job->options.syncs)
        sheaf_warn(
            job->options.reporter,
            "%s: the items that the source %s has already keep their old ids; --sync deletes them",
            job->operand, intake->name);
    sheaf_source_setting_change(job->store, intake->source, SHEAF_ID_PREFIX, *given ? given : NULL);
}

const char *import_prefixed_id(const import_job *job, sheaf_str id, sheaf_arena *arena)
{
    const char *prefix = job->intake ? job->intake->id_prefix : NULL;
    const char *text = sheaf_arena_copy(arena, id);
    return !prefix || !*prefix || !*text || sheaf_after(text, prefix)
               ? text
               : sheaf_arena_join(arena, prefix, text);
}

sheaf_status import_open_own_intake(import_job *job, sheaf_error *error)
{
    if (job->options.mirror)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "%s: these are the hub's own items, so --mirror does not apply",
                          job->input.name);
    sheaf_source_request request = job->request;
    request.is_own = true;
    sheaf_status status = import_open_intake(job, &request, error);
    if (!status && !job->intake->id_prefix)
        recall_id_prefix(job, job->intake);
    return status;
}

void import_warn_once(import_job *job, const char *subject, const char *format, ...)
{
    bool is_new;
    sheaf_table_add(&job->warnings, sheaf_str_of(subject), &is_new);
    if (!is_new)
        return;
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);
    sheaf_warn(job->options.reporter, "%s", sheaf_buf_text(&message));
    sheaf_buf_free(&message);
}

sheaf_status import_settle(import_job *job, sheaf_error *error)
{
    sheaf_status status = import_settle_family(job, error);
    job->first_part = job->parts.count + 1;
    return status;
}

sheaf_status import_tell_change(const import_job *job, sheaf_outcome outcome, const char *name,
                                sheaf_error *error)
{
    const sheaf_import_listener *listener = &job->options.listener;
    return outcome && job->options.is_dry_run && listener->change
               ? listener->change(listener->context, outcome, name, error)
               : SHEAF_OK;
}

static sheaf_status tell_of(import_job *job, sheaf_change change, sheaf_error *error)
{
    sheaf_arena_mark mark = sheaf_arena_here(&job->arena);
    sheaf_item item;
    sheaf_status status = SHEAF_OK;
    bool is_new = change.what & (SHEAF_CHANGE_CREATED | SHEAF_CHANGE_REVIVED);
    if (sheaf_store_item(job->store, change.item, &job->arena, &item))
        status = import_tell_change(job,
                                    item.deleted ? SHEAF_DELETED
                                    : is_new     ? SHEAF_NEW
                                                 : SHEAF_CHANGED,
                                    sheaf_store_identifier(job->store, &item, &job->arena), error);
    sheaf_arena_rewind(&job->arena, mark);
    return status;
}

/* A row that left its record alone may still have changed its item's members or parents. */
static sheaf_status review_changes(import_job *job, sheaf_error *error)
{
    bool has_unchanged = false;
    for (size_t i = 0; i < job->intakes.count; i++)
        has_unchanged |= job->intakes.at[i]->tally.of[SHEAF_UNCHANGED] > 0;
    if (!has_unchanged && !job->options.is_dry_run)
        return SHEAF_OK;
    sheaf_status status = SHEAF_OK;
    for (sheaf_change change = {.seq = job->first_head};
         !status && sheaf_store_next_change(job->store, &change);) {
        import_mark mark = import_mark_of(job, change.item);
        if (mark.is_unchanged) {
            sheaf_tally *tally = &job->parts.at[mark.part - 1].intake->tally;
            tally->of[SHEAF_UNCHANGED]--;
            tally->of[SHEAF_CHANGED]++;
        }
        if (job->options.is_dry_run)
            status = tell_of(job, change, error);
    }
    return status;
}

static sheaf_status summarise(import_job *job, sheaf_error *error)
{
    const sheaf_import_listener *listener = &job->options.listener;
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; listener->summary && i < job->intakes.count && !status; i++) {
        const import_intake *intake = job->intakes.at[i];
        const char *from = intake->operands > 1
                               ? sheaf_arena_format(&job->arena, "%s and %zu more", intake->from,
                                                    intake->operands - 1)
                               : intake->from;
        status = listener->summary(listener->context, from, intake->name, &intake->tally, error);
    }
    return status;
}

static void free_job(import_job *job)
{
    for (size_t i = 0; i < job->intakes.count; i++)
        sheaf_table_free(&job->intakes.at[i]->formats);
    import_free_family(job);
    sheaf_hub_free(&job->hub);
    sheaf_xml_spare_free(&job->spare);
    sheaf_arena_free(&job->arena);
    sheaf_vec_free(&job->intakes);
    sheaf_vec_free(&job->parts);
    sheaf_idmap_free(&job->roll);
    sheaf_idmap_free(&job->copies);
    sheaf_table_free(&job->faulty_ids);
    sheaf_table_free(&job->graphs);
    sheaf_table_free(&job->warnings);
}

sheaf_status import_end(import_job *job, sheaf_status status, sheaf_error *error)
{
    if (!status)
        status = import_settle(job, error);
    for (size_t i = 0; i < job->options.alias_count && !status; i++)
        if (!job->options.aliases[i].was_used)
            sheaf_warn(job->options.reporter, "%s: there is no column \"%s\" for --map",
                       job->operand, job->options.aliases[i].column);
    for (size_t i = 0; job->options.id_prefix && i < job->intakes.count && !status; i++)
        if (!job->intakes.at[i]->id_prefix)
            sheaf_warn(job->options.reporter,
                       "%s: --id-prefix does not apply, since these items have identifiers already",
                       job->intakes.at[i]->from);
    for (size_t i = 0; job->options.syncs && i < job->intakes.count && !status; i++)
        status = import_sync(job, job->intakes.at[i], error);
    if (!status)
        status = review_changes(job, error);
    if (!status)
        status = sheaf_store_derive_due(job->store, error);
    for (size_t i = 0; i < job->intakes.count && !status; i++)
        job->intakes.at[i]->tally.withheld =
            sheaf_store_count_lately_withheld_of(job->store, job->intakes.at[i]->source);
    status = sheaf_store_end(job->store,
                             !status && job->options.is_dry_run ? SHEAF_SKIPPED : status, error);
    if (!status || status == SHEAF_SKIPPED)
        status = summarise(job, error);
    free_job(job);
    return status;
}
