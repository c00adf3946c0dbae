/*
 * A harvest from start to end: load the checkpoint, walk the pages, fetch the names of the sets and
 * the repository, delete what has vanished, and move the complete-to date.
 */
#include "base/iri.h"
#include "harvester/request.h"
#include "harvester/run.h"
#include "store/items/withheld.h"

/* Read the selection and its checkpoint. A new source is not added until a page has come. */
static sheaf_status load_selection(run *r, sheaf_error *error)
{
    sheaf_store_begin_read(r->store);
    const sheaf_source *source;
    sheaf_status status = sheaf_source_lookup(r->store, &r->source, &source, error);
    if (!status && source && !source->removed) {
        r->selection.source = source->id;
        r->source.name = sheaf_buf_set(&r->harvest->source, sheaf_str_of(source->name));
        if (source->alias)
            sheaf_hosts_allow_url(&r->hosts, source->alias);
        sheaf_store_selection(r->store, &r->selection);
        r->was_resumed =
            sheaf_store_checkpoint(r->store, &r->selection, r->request, &r->checkpoint);
        if (r->checkpoint.token)
            r->checkpoint.token = sheaf_buf_set(&r->token, sheaf_str_of(r->checkpoint.token));
    }
    return sheaf_store_end(r->store, status, error);
}

static void warn_if_incomplete(const run *r)
{
    const sheaf_checkpoint *walked = &r->checkpoint;
    const sheaf_reporter *reporter = r->harvest->reporter;
    if (walked->received < walked->announced)
        sheaf_warn(reporter, "%s: the repository announced %lld records, but sent %lld",
                   r->source.location, (long long)walked->announced, (long long)walked->received);
    if (walked->has_doubtful_end)
        sheaf_warn(
            reporter,
            "%s: the list ended oddly and may be incomplete, so the next harvest will cover it again",
            r->source.location);
    else if (!walked->began && !r->is_static)
        sheaf_warn(
            reporter,
            "%s: the responseDate cannot be read, so the next harvest will cover this one again",
            r->source.location);

    if (r->harvest->full && r->is_bounded)
        sheaf_warn_with_hint(reporter, SHEAF_HINT_FULL_WITH_DATES, "%s:", r->source.location);
}

/*
 * Warn if the requested set had no records. A repository gives the same answer for an empty set and
 * a mistyped one, so ListSets is used to tell them apart.
 */
static void check_empty_set(run *r)
{
    const char *set = r->harvest->set;
    if (!set || r->checkpoint.received || r->selection.set_habits)
        return;
    sheaf_remote_sets sets = {0};
    sheaf_client client = sheaf_harvest_impatient_client(r);
    sheaf_error ignored = {0};
    bool is_unknown = !sheaf_client_sets(&client, &sets, &ignored);
    for (uint32_t i = 1; i <= sheaf_table_count(&sets.specs); i++) {
        const char *rest = sheaf_after(sheaf_table_key(&sets.specs, i).at, set);
        is_unknown &= !rest || (*rest && *rest != ':');
    }
    if (is_unknown) {
        sheaf_error refusal = {0};
        sheaf_error_set_with_hint(
            &refusal, SHEAF_HINT_SEE_REMOTE_SETS,
            "%s: the set %s has no records, and the repository does not list it, so it is not remembered",
            r->source.location, set);
        r->refusal = sheaf_arena_text(&r->arena, sheaf_error_text(&refusal, r->harvest->reporter));
        sheaf_error_clear(&refusal);
        sheaf_warn(r->harvest->reporter, "%s", r->refusal);
    } else if (!r->selection.complete_to && !r->is_bounded) {
        sheaf_warn_with_hint(r->harvest->reporter, SHEAF_HINT_SEE_REMOTE_SETS,
                             "%s: the set %s has no records", r->source.location, set);
    }
    sheaf_error_clear(&ignored);
    sheaf_remote_sets_free(&sets);
}

/*
 * Fetch and store the names of the sets and of the repository. The records are already stored, so a
 * repository that fails to give names causes only a warning.
 */
static sheaf_status fetch_names(run *r, sheaf_error *error)
{
    bool is_first = !r->selection.complete_to || r->harvest->full;
    sheaf_remote_sets sets = {0};
    sheaf_client client = sheaf_harvest_impatient_client(r);
    bool wants_sets =
        r->ingest.results.made_sets || r->was_resumed || (is_first && r->ingest.results.saw_sets);
    sheaf_status status = wants_sets ? sheaf_client_sets(&client, &sets, error) : SHEAF_OK;
    if (status && status != SHEAF_IO && !sheaf_harvest_is_cancelled(r)) {
        sheaf_warn(r->harvest->reporter, "%s; sets may lack their names",
                   sheaf_error_text(error, r->harvest->reporter));
        status = SHEAF_OK;
    }
    if (!status && is_first && r->checkpoint.received)
        status = sheaf_harvest_identify(r, error);
    if (status) {
        sheaf_remote_sets_free(&sets);
        return status;
    }

    status = sheaf_harvest_begin_write(r, error);
    for (uint32_t i = 0; i < sets.names.count && !status; i++)
        sheaf_ingest_name_set(&r->ingest, sheaf_table_key(&sets.specs, i + 1).at, sets.names.at[i]);
    if (!status && r->identity.repository_name)
        sheaf_ingest_name_source(&r->ingest, r->identity.repository_name);
    sheaf_remote_sets_free(&sets);
    return sheaf_harvest_end_write(r, status, error);
}

/*
 * Forget the source's refused selections. If it has no other kind, keep the current one: it shows
 * in `status`, and stops a harvest without a URL from taking the whole repository.
 */
static void forget_refused_selections(const run *r)
{
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(r->store, r->selection.source, &known);
    bool has_other = false;
    for (size_t i = 0; i < count; i++)
        has_other |= !known[i].is_refused;
    for (size_t i = 0; i < count; i++)
        if (known[i].is_refused &&
            (has_other || !sheaf_equal(known[i].format, r->selection.format) ||
             !sheaf_equal(known[i].set, r->selection.set)))
            sheaf_store_forget_selection(r->store, &known[i]);
}

/*
 * Record how the harvest went. After a complete walk, also move the complete-to date and drop the
 * checkpoint.
 */
static sheaf_status record_outcome(run *r, bool is_walked, const char *failure, sheaf_error *error)
{
    sheaf_store_begin_write(r->store);
    if (r->has_failed_at_once) {
        const sheaf_source *source;
        sheaf_status status = sheaf_source_open(r->store, &r->source, &source, error);
        if (status)
            return sheaf_store_end(r->store, status, error);
        r->selection.source = source->id;
    }
    if (sheaf_store_selection(r->store, &r->selection) || r->has_failed_at_once) {
        bool is_whole = is_walked && !r->is_bounded && !r->checkpoint.has_doubtful_end;
        if (is_whole && r->checkpoint.began)
            r->selection.complete_to = r->checkpoint.began;
        if (is_walked)
            sheaf_store_drop_checkpoints(r->store, &r->selection,
                                         is_whole && r->harvest->full ? NULL : r->request);
        r->selection.last_run = sheaf_date_now();
        if (failure || !r->is_bounded)
            r->selection.last_error = failure;
        r->selection.is_refused = r->refusal != NULL;
        if (r->refusal) {
            r->selection.last_error = r->refusal;
            r->selection.complete_to = 0;
        }
        sheaf_store_save_selection(r->store, &r->selection);
        forget_refused_selections(r);
    }
    return sheaf_store_end(r->store, SHEAF_OK, error);
}

static sheaf_status bring_up_to_date(run *r, sheaf_error *error)
{
    if (r->checkpoint.token)
        sheaf_warn(r->harvest->reporter, "%s: resuming an unfinished harvest after %lld records",
                   r->source.location, (long long)r->checkpoint.received);
    if (r->harvest->progress)
        r->harvest->progress(r->harvest, 0, 0);
    sheaf_status status = sheaf_harvest_walk(r, error);
    if (!status) {
        warn_if_incomplete(r);
        check_empty_set(r);
        status = fetch_names(r, error);
    }
    bool is_walked = !status;
    if (!status && r->harvest->full && !r->is_bounded)
        status = sheaf_harvest_delete_vanished(r, error);
    if (!status)
        return record_outcome(r, true, NULL, error);
    if (sheaf_harvest_is_cancelled(r))
        return status;
    r->has_failed_at_once =
        !r->checkpoint.id && status != SHEAF_CLASH && status != SHEAF_STORE && status != SHEAF_IO;
    if (r->has_failed_at_once && r->got_oai_error &&
        (!r->selection.last_run || r->selection.is_refused))
        r->refusal = sheaf_arena_text(&r->arena, error->message);
    /* Report the harvest's own failure, even if recording it in the store fails too. */
    sheaf_error second = {0};
    if (record_outcome(r, is_walked && status != SHEAF_CLASH,
                       sheaf_error_text(error, r->harvest->reporter), &second) &&
        status != SHEAF_STORE)
        sheaf_warn(r->harvest->reporter, "%s", sheaf_error_text(&second, r->harvest->reporter));
    sheaf_error_clear(&second);
    return status;
}

static sheaf_status read_long_map(void *context, const char *url, sheaf_ore_map *map,
                                  sheaf_error *error)
{
    run *r = context;
    return sheaf_long_maps_read(&r->long_maps, url, map, error);
}

static void note_seen(void *context, int64_t item)
{
    const run *r = context;
    if (r->seen_by)
        sheaf_store_note_seen(r->store, r->seen_by, item);
}

static void note_set_aside(void *context, const char *identifier)
{
    run *r = context;
    if (r->harvest->full)
        sheaf_table_add(&r->set_aside, sheaf_str_of(identifier), NULL);
}

static sheaf_ingest ingest_for(run *r)
{
    const sheaf_harvest *harvest = r->harvest;
    sheaf_date_span dates = {INT64_MIN, INT64_MAX};
    sheaf_date_span span;
    if (harvest->from && sheaf_date_parse(harvest->from, &span))
        dates.first = span.first;
    if (harvest->until && sheaf_date_parse(harvest->until, &span))
        dates.last = span.last;
    return (sheaf_ingest){.store = r->store,
                          .reporter = harvest->reporter,
                          .input = {.base = r->source.location, .base_url = r->source.location},
                          .asked = {.prefix = harvest->format,
                                    .prefix_overrides = true,
                                    .set = harvest->set,
                                    .narrows_static = true,
                                    .dates = dates},
                          .callbacks = {.fetch_map = read_long_map,
                                        .note_seen = note_seen,
                                        .note_set_aside = note_set_aside,
                                        .context = r}};
}

sheaf_status sheaf_harvest_run(sheaf_harvest *harvest, sheaf_store *store, sheaf_http *http,
                               sheaf_error *error)
{
    run r = {.harvest = harvest, .store = store, .is_bounded = harvest->from || harvest->until};
    r.client = (sheaf_client){.agent = harvest->agent,
                              .http = http,
                              .base = sheaf_request_base(&r.arena, harvest->url),
                              .retries = harvest->retries,
                              .reporter = harvest->reporter,
                              .is_cancelled = harvest->is_cancelled};
    r.source =
        (sheaf_source_request){.kind = SHEAF_SOURCE_OAI,
                               .location = sheaf_iri_without_credentials(&r.arena, r.client.base),
                               .name = harvest->source_name,
                               .mirror = harvest->mirror};
    r.selection =
        (sheaf_selection){.format = harvest->format, .set = harvest->set ? harvest->set : ""};
    r.request =
        sheaf_arena_format(&r.arena, "%s/%s%s", harvest->from ? harvest->from : "",
                           harvest->until ? harvest->until : "", harvest->full ? " full" : "");
    r.ingest = ingest_for(&r);
    r.long_maps.agent = harvest->agent;
    r.long_maps.fetcher = (sheaf_rdf_fetcher){.http = http,
                                              .request = {.hosts = &r.hosts,
                                                          .retries = harvest->retries,
                                                          .named_url = r.client.base,
                                                          .is_to_repository = true,
                                                          .is_cancelled = harvest->is_cancelled},
                                              .contexts = harvest->contexts,
                                              .reporter = harvest->reporter};
    sheaf_hosts_allow_all(&r.hosts, harvest->hosts);
    sheaf_hosts_allow_url(&r.hosts, r.client.base);

    sheaf_status status = load_selection(&r, error);
    if (!status)
        status = bring_up_to_date(&r, error);
    if (status && sheaf_harvest_is_cancelled(&r))
        status =
            sheaf_fail(error, SHEAF_CANCELLED, "%s: the harvest was cancelled", r.source.location);
    harvest->tally.withheld = sheaf_store_count_lately_withheld(store);
    sheaf_oai_page_free(&r.identity);
    sheaf_long_maps_free(&r.long_maps);
    sheaf_buf_free(&r.token);
    sheaf_table_free(&r.set_aside);
    sheaf_hosts_free(&r.hosts);
    sheaf_ingest_free(&r.ingest);
    sheaf_arena_free(&r.arena);
    return status;
}
