#include "pipeline/import/run.h"

#include "hub/source_settings.h"
#include "pipeline/import/relations.h"
#include "store/gathering/claims.h"
#include "store/gathering/set_aside.h"
#include "store/history/changes.h"
#include "store/items/withheld.h"
#include "store/records/recipes.h"

#include <stdlib.h>

void sheaf_import_begin(import_run *run, sheaf_store *store, const sheaf_import_options *options)
{
    sheaf_store_begin_write(store);
    *run = (import_run){.options = *options,
                        .store = store,
                        .first_head = sheaf_store_head(store),
                        .first_part = 1};
    sheaf_hub_load(&run->hub, store, NULL);
    run->hub.parser_cache = &run->parser_cache;
    run->hub.shows_withheld = true;
    sheaf_store_widen_cache(store, true);
}

void sheaf_import_begin_operand(import_run *run, const char *name, sheaf_source_request request)
{
    run->operand_number++;
    run->operand = name;
    run->request = request;
    run->request.name = run->options.source_name;
    run->request.mirror = run->options.mirror;
    run->source = NULL;
    sheaf_idmap_free(&run->copies);
}

static import_source *find_or_add_source(import_run *run, const sheaf_source *stored)
{
    for (size_t i = run->sources.count; i--;)
        if (run->sources.at[i]->id == stored->id)
            return run->sources.at[i];
    import_source *source = sheaf_arena_alloc(&run->arena, sizeof *source);
    *source = (import_source){.id = stored->id,
                              .name = sheaf_arena_text(&run->arena, stored->name),
                              .from = run->operand};
    sheaf_vec_push(&run->sources, source);
    return source;
}

/*
 * Record the path that a source's input came from, and warn or fail if it has had another. Files
 * with the same name share a source, though they may be unrelated.
 */
static sheaf_status note_path(import_run *run, const sheaf_source *stored,
                              const sheaf_source_request *request, sheaf_error *error)
{
    bool is_named = request->name != NULL;
    if (!sheaf_equal(stored->kind, SHEAF_SOURCE_FILE))
        return SHEAF_OK;
    char *path = realpath(run->operand, NULL);
    bool is_only = sheaf_store_note_path(run->store, stored->id, path ? path : run->operand,
                                         is_named && run->options.syncs);
    free(path);
    if (!is_only && !is_named && request->is_own && !run->options.syncs)
        sheaf_warn_with_hint(
            run->options.reporter, SHEAF_HINT_NAME_THE_SOURCE,
            "%s: the source %s has had items from another file of that name, and these replace any that have their ids",
            run->operand, stored->name);
    if (is_only || !run->options.syncs || run->source->operands > 1)
        return SHEAF_OK;
    sheaf_error_set(error, "%s: the source %s has had items from another file of that name",
                    run->operand, stored->name);
    sheaf_error_hint(error, SHEAF_HINT_SYNC_WOULD_DELETE, "%s", stored->name);
    return SHEAF_CLASH;
}

sheaf_status sheaf_import_open_source(import_run *run, const sheaf_source_request *request,
                                      sheaf_error *error)
{
    const sheaf_source *stored;
    sheaf_status status = sheaf_source_open(run->store, request, &stored, error);
    if (status)
        return status;
    import_source *source = run->source = find_or_add_source(run, stored);
    if (source->latest_operand != run->operand_number) {
        source->latest_operand = run->operand_number;
        source->operands++;
        /*
         * Forget the rows that were set aside from this operand before, since they are read again.
         * A set-aside record stays until a good copy comes, as in a harvest.
         */
        sheaf_store_clear_set_aside_from(run->store, stored->id, run->operand);
        source->has_set_aside = sheaf_store_count_set_aside(run->store, stored->id) > 0;
        status = note_path(run, stored, request, error);
    }
    return status;
}

static void recall_id_prefix(import_run *run, import_source *source)
{
    const char *given = run->options.id_prefix;
    const char *known = sheaf_source_setting_value(run->store, source->id, SHEAF_ID_PREFIX);
    source->id_prefix = sheaf_arena_text(&run->arena, given ? given : known);
    if (!given || sheaf_equal(given, known))
        return;
    sheaf_scope_counts counts = sheaf_store_counts(run->store, source->id);
    if (counts.items > counts.deleted && !run->options.syncs)
        sheaf_warn_with_hint(run->options.reporter, SHEAF_HINT_SYNC_DELETES,
                             "%s: the items that the source %s has already keep their old ids",
                             run->operand, source->name);
    sheaf_source_setting_change(run->store, source->id, SHEAF_ID_PREFIX, *given ? given : NULL);
}

const char *sheaf_import_prefixed_id(const import_run *run, sheaf_str id, sheaf_arena *arena)
{
    const char *prefix = run->source ? run->source->id_prefix : NULL;
    const char *text = sheaf_arena_copy(arena, id);
    return !prefix || !*prefix || !*text || sheaf_after(text, prefix)
               ? text
               : sheaf_arena_join(arena, prefix, text);
}

sheaf_status sheaf_import_open_own_source(import_run *run, sheaf_error *error)
{
    if (run->options.mirror)
        return sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_MIRROR_DOES_NOT_APPLY,
                                    "%s: these are the hub's own items", run->input.name);
    sheaf_source_request request = run->request;
    request.is_own = true;
    sheaf_status status = sheaf_import_open_source(run, &request, error);
    if (!status && !run->source->id_prefix)
        recall_id_prefix(run, run->source);
    return status;
}

void sheaf_import_warn_once(import_run *run, const char *subject, sheaf_hint hint,
                            const char *format, ...)
{
    bool is_new;
    sheaf_table_add(&run->warnings, sheaf_str_of(subject), &is_new);
    if (!is_new)
        return;
    sheaf_buf message = {0};
    va_list args;
    va_start(args, format);
    sheaf_buf_vformat(&message, format, args);
    va_end(args);
    sheaf_warn_with_hint(run->options.reporter, hint, "%s", sheaf_buf_text(&message));
    sheaf_buf_free(&message);
}

sheaf_status sheaf_import_flush(import_run *run, sheaf_error *error)
{
    sheaf_status status = sheaf_import_store_pending_relations(run, error);
    run->first_part = run->parts.count + 1;
    return status;
}

sheaf_status sheaf_import_tell_change(const import_run *run, sheaf_outcome outcome,
                                      const char *name, sheaf_error *error)
{
    const sheaf_import_listener *listener = &run->options.listener;
    return outcome && run->options.is_dry_run && listener->change
               ? listener->change(listener->context, outcome, name, error)
               : SHEAF_OK;
}

static sheaf_status report_item_change(import_run *run, sheaf_change change, sheaf_error *error)
{
    sheaf_arena_position start = sheaf_arena_here(&run->arena);
    sheaf_item item;
    sheaf_status status = SHEAF_OK;
    bool is_new = change.what & (SHEAF_CHANGE_CREATED | SHEAF_CHANGE_REVIVED);
    if (sheaf_store_item(run->store, change.item, &run->arena, &item))
        status =
            sheaf_import_tell_change(run,
                                     item.deleted ? SHEAF_DELETED
                                     : is_new     ? SHEAF_NEW
                                                  : SHEAF_CHANGED,
                                     sheaf_store_identifier(run->store, &item, &run->arena), error);
    sheaf_arena_rewind(&run->arena, start);
    return status;
}

/*
 * Go through the run's changes, and report each in a dry run. Recount an "unchanged" item as
 * changed if its row altered only its members or parents.
 */
static sheaf_status review_changes(import_run *run, sheaf_error *error)
{
    bool has_unchanged = false;
    for (size_t i = 0; i < run->sources.count; i++)
        has_unchanged |= run->sources.at[i]->tally.of[SHEAF_UNCHANGED] > 0;
    if (!has_unchanged && !run->options.is_dry_run)
        return SHEAF_OK;
    sheaf_status status = SHEAF_OK;
    for (sheaf_change change = {.seq = run->first_head};
         !status && sheaf_store_next_change(run->store, &change);) {
        import_sighting sighting = sheaf_import_sighting_of(run, change.item);
        if (sighting.is_unchanged) {
            sheaf_tally *tally = &run->parts.at[sighting.part - 1].source->tally;
            tally->of[SHEAF_UNCHANGED]--;
            tally->of[SHEAF_CHANGED]++;
        }
        if (run->options.is_dry_run)
            status = report_item_change(run, change, error);
    }
    return status;
}

static sheaf_status summarise(import_run *run, sheaf_error *error)
{
    const sheaf_import_listener *listener = &run->options.listener;
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; listener->summary && i < run->sources.count && !status; i++) {
        const import_source *source = run->sources.at[i];
        const char *from = source->operands > 1
                               ? sheaf_arena_format(&run->arena, "%s and %zu more", source->from,
                                                    source->operands - 1)
                               : source->from;
        status = listener->summary(listener->context, from, source->name, &source->tally, error);
    }
    return status;
}

static void free_run(import_run *run)
{
    for (size_t i = 0; i < run->sources.count; i++)
        sheaf_table_free(&run->sources.at[i]->formats);
    sheaf_import_free_pending_relations(run);
    sheaf_hub_free(&run->hub);
    sheaf_xml_parser_cache_free(&run->parser_cache);
    sheaf_arena_free(&run->arena);
    sheaf_vec_free(&run->sources);
    sheaf_vec_free(&run->parts);
    sheaf_idmap_free(&run->seen);
    sheaf_idmap_free(&run->copies);
    sheaf_table_free(&run->faulty_ids);
    sheaf_table_free(&run->graphs);
    sheaf_table_free(&run->warnings);
}

sheaf_status sheaf_import_end(import_run *run, sheaf_status status, sheaf_error *error)
{
    if (!status)
        status = sheaf_import_flush(run, error);
    for (size_t i = 0; i < run->options.alias_count && !status; i++)
        if (!run->options.aliases[i].was_used)
            sheaf_warn_with_hint(run->options.reporter, SHEAF_HINT_FOR_MAP_OPTION,
                                 "%s: there is no column \"%s\"", run->operand,
                                 run->options.aliases[i].column);
    for (size_t i = 0; run->options.id_prefix && i < run->sources.count && !status; i++)
        if (!run->sources.at[i]->id_prefix)
            sheaf_warn_with_hint(
                run->options.reporter, SHEAF_HINT_SEE_ID_PREFIX,
                "%s: the id prefix does not apply, since these items have identifiers already",
                run->sources.at[i]->from);
    for (size_t i = 0; run->options.syncs && i < run->sources.count && !status; i++)
        status = sheaf_import_sync(run, run->sources.at[i], error);
    if (!status)
        status = review_changes(run, error);
    if (!status)
        status = sheaf_store_derive_due(run->store, error);
    for (size_t i = 0; i < run->sources.count && !status; i++)
        run->sources.at[i]->tally.withheld =
            sheaf_store_count_lately_withheld_of(run->store, run->sources.at[i]->id);
    status = sheaf_store_end(run->store,
                             !status && run->options.is_dry_run ? SHEAF_SKIPPED : status, error);
    if (!status || status == SHEAF_SKIPPED)
        status = summarise(run, error);
    free_run(run);
    return status;
}
