/* Keeping track of which items an import has seen and where, and of what it has set aside. */
#include "pipeline/import/run.h"
#include "store/gathering/set_aside.h"

#include <stdlib.h>

enum {
    RECORDS_PER_PROGRESS = 4096
};

_Static_assert(sizeof(import_sighting) == sizeof(int64_t), "a sighting is kept as a number");

import_sighting sheaf_import_sighting_of(const import_run *run, int64_t item)
{
    int64_t number = sheaf_idmap_get(&run->seen, item);
    import_sighting sighting;
    memcpy(&sighting, &number, sizeof sighting);
    return sighting;
}

void sheaf_import_note_seen(import_run *run, int64_t item, import_sighting sighting)
{
    const import_part *last =
        run->parts.count >= run->first_part ? &run->parts.at[run->parts.count - 1] : NULL;
    bool is_same_file = last && sheaf_equal(last->name, run->input.name);
    if (!is_same_file || last->source != run->source) {
        const char *name =
            is_same_file ? last->name : sheaf_arena_text(&run->arena, run->input.name);
        sheaf_vec_push(&run->parts, (import_part){name, run->source});
    }
    sighting.part = (unsigned)run->parts.count;
    sighting.line = (unsigned)run->input.line & 0x3FFFFFFFU;
    memcpy(sheaf_idmap_at(&run->seen, item), &sighting, sizeof sighting);
    const sheaf_import_listener *listener = &run->options.listener;
    if (++run->records % RECORDS_PER_PROGRESS == 0 && listener->progress)
        listener->progress(listener->context, run->records);
}

bool sheaf_import_has_row(const import_run *run, int64_t item)
{
    return sheaf_import_sighting_of(run, item).part >= run->first_part;
}

static void set_aside(import_run *run, import_part part, long line, import_faulty_input faulty,
                      const char *reason)
{
    sheaf_buf place = {0};
    sheaf_buf_format(&place, line ? "%s:%ld" : "%s", part.name, line);
    sheaf_store_add_set_aside(run->store,
                              &(sheaf_set_aside_record){.source = part.source->id,
                                                        .format = "",
                                                        .identifier = faulty.id ? faulty.id : "",
                                                        .place = place.at,
                                                        .reason = reason,
                                                        .body = faulty.body});
    sheaf_warn(run->options.reporter, "%s: set aside: %s", place.at, reason);
    part.source->tally.set_aside++;
    part.source->has_nameless |= !faulty.id;
    if (faulty.id)
        sheaf_table_add(&run->faulty_ids, sheaf_str_of(faulty.id), NULL);
    sheaf_buf_free(&place);
}

bool sheaf_import_is_blocked_by_list(import_run *run, const sheaf_item *item)
{
    run->is_list_in_the_way = item->id && sheaf_store_list(run->store, item->id, NULL);
    return run->is_list_in_the_way;
}

/*
 * Tell whether to set the current fault aside instead of failing. A clash with a list always is:
 * anyone with an access token can name a list, and must not be able to stop the keeper's import.
 */
static bool should_set_aside(import_run *run)
{
    bool is_list_in_the_way = run->is_list_in_the_way;
    run->is_list_in_the_way = false;
    return is_list_in_the_way || run->options.keeps_going;
}

sheaf_status sheaf_import_fault(import_run *run, sheaf_status status, import_faulty_input faulty,
                                sheaf_error *error)
{
    bool is_of_input = status == SHEAF_BAD_INPUT || status == SHEAF_CLASH || status == SHEAF_LIMIT;
    if (!should_set_aside(run) || !is_of_input)
        return sheaf_input_locate_error(&run->input, status, error);
    set_aside(run, (import_part){run->input.name, run->source}, run->input.line, faulty,
              sheaf_error_text(error, run->options.reporter));
    return SHEAF_OK;
}

sheaf_status sheaf_import_fault_of(import_run *run, int64_t item, import_faulty_input faulty,
                                   sheaf_error *error)
{
    import_sighting sighting = sheaf_import_sighting_of(run, item);
    import_part part = run->parts.at[sighting.part - 1];
    if (!should_set_aside(run))
        return sheaf_input_locate_error(&(sheaf_input){.name = part.name, .line = sighting.line},
                                        SHEAF_BAD_INPUT, error);
    set_aside(run, part, sighting.line, faulty, sheaf_error_text(error, run->options.reporter));
    return SHEAF_OK;
}

void sheaf_import_set_file_aside(import_run *run, sheaf_error *error)
{
    const char *reason = sheaf_after(sheaf_error_text(error, run->options.reporter), run->path);
    char *rest = NULL;
    long line = reason && *reason == ':' ? strtol(reason + 1, &rest, 10) : 0;
    set_aside(run, (import_part){run->path, run->source}, line, (import_faulty_input){0},
              rest ? rest + strspn(rest, ": ") : error->message);
}

void sheaf_import_clear_set_aside(import_run *run, const char *id)
{
    if (run->source->has_set_aside && !sheaf_table_find(&run->faulty_ids, sheaf_str_of(id)))
        sheaf_store_clear_set_aside(run->store, run->source->id, "", id);
}

static void note_gathered(void *context, int64_t item)
{
    sheaf_import_note_seen(context, item, (import_sighting){0});
}

sheaf_ingest sheaf_import_begin_ingest(import_run *run)
{
    return (sheaf_ingest){.store = run->store,
                          .source = sheaf_store_source(run->store, run->source->id),
                          .reporter = run->options.reporter,
                          .input = {.name = run->input.name, .base = run->options.base},
                          .callbacks = {.note_seen = note_gathered, .context = run},
                          .results.has_set_aside = run->source->has_set_aside};
}

void sheaf_import_end_ingest(import_run *run, sheaf_ingest *ingest)
{
    sheaf_ingest_report_flaws(ingest);
    sheaf_tally_add(&run->source->tally, &ingest->results.tally);
    run->source->has_nameless |= ingest->response.has_nameless;
    run->source->has_set_aside |= ingest->results.has_set_aside;
    sheaf_ingest_free(ingest);
}
