#include "pipeline/sources/sources.h"

#include "base/decompress.h"
#include "base/iri.h"
#include "base/utf8.h"
#include "pipeline/gate.h"
#include "store/gathering/claims.h"
#include "store/gathering/crawls.h"
#include "store/gathering/harvests.h"
#include "store/items/graphs.h"
#include "store/items/put.h"
#include "store/items/withheld.h"

#include <stdlib.h>
#include <utf8proc.h>

#define NAME_BYTES SHEAF_ALNUM "._-"

sheaf_status sheaf_source_check_name(const char *name, sheaf_error *error)
{
    if (sheaf_made_of(name, NAME_BYTES) && !sheaf_made_of(name, "."))
        return SHEAF_OK;
    return sheaf_fail(
        error, SHEAF_USAGE,
        "the name of a source takes only A-Z, a-z, 0-9, \".\", \"_\" and \"-\", not \"%s\"", name);
}

/* Append text without its accents, and with "-" for each run of forbidden characters. */
static void put_name(sheaf_buf *name, sheaf_str text)
{
    utf8proc_uint8_t *plain = NULL;
    utf8proc_ssize_t size =
        utf8proc_map((const utf8proc_uint8_t *)text.at, (utf8proc_ssize_t)text.size, &plain,
                     UTF8PROC_DECOMPOSE | UTF8PROC_STRIPMARK);
    if (size >= 0)
        text = (sheaf_str){(const char *)plain, (size_t)size};
    for (bool gap = true; text.size;) {
        int32_t code = sheaf_utf8_next(&text);
        bool is_foreign = code >= 0x80;
        if (!is_foreign && (code <= 0 || !sheaf_one_of((char)code, NAME_BYTES))) {
            gap = true;
            continue;
        }
        sheaf_buf_put(name, gap && name->size ? "-" : "");
        /* Write other scripts as code points. Dropping them would give different files one name. */
        sheaf_buf_format(name, is_foreign ? "u%X" : "%c", code);
        gap = false;
    }
    free(plain);
}

static bool has_url(const sheaf_source_request *request)
{
    return sheaf_source_kind_named(request->kind)->has_url;
}

static void put_default_name(sheaf_buf *name, const sheaf_source_request *request)
{
    if (!has_url(request)) {
        const char *slash = strrchr(request->location, '/');
        const char *file = sheaf_equal(request->location, "-") ? "stdin"
                           : slash                             ? slash + 1
                                                               : request->location;
        put_name(name, sheaf_file_name_of(file).stem);
    } else {
        sheaf_iri_parts parts = sheaf_iri_split(request->location);
        put_name(name, parts.authority);
        put_name(name, parts.path);
    }
    if (!name->size || sheaf_made_of(name->at, "."))
        sheaf_buf_set(name, sheaf_str_of("source"));
}

/* Return a URL without its scheme and final slash, since a change in those is the same source. */
static sheaf_str comparable_url(const char *url)
{
    sheaf_str rest = sheaf_str_from(sheaf_str_of(url), sheaf_iri_split(url).scheme.size);
    rest.size -= rest.size && rest.at[rest.size - 1] == '/';
    return rest;
}

static bool same_place(const char *a, const char *b)
{
    return a && b && sheaf_str_equal(comparable_url(a), comparable_url(b));
}

static bool is_at(const sheaf_source *source, const sheaf_source_request *request)
{
    if (!source || !sheaf_equal(source->kind, request->kind))
        return false;
    /* Files with the same name share a source, unless they name different repositories. */
    if (!source->url)
        return !source->alias || !request->alias || same_place(source->alias, request->alias);
    return same_place(source->url, request->location) ||
           same_place(source->alias, request->location);
}

/*
 * Tell whether a set with items already has this name. A source's items go in the set of its name,
 * so that set must not be in use.
 */
static bool is_taken_by_set(sheaf_store *store, const char *name,
                            const sheaf_source_request *request)
{
    const sheaf_set *set =
        request->mirror || request->is_own ? NULL : sheaf_store_set_with_spec(store, name);
    return set && sheaf_store_counts(store, set->id).items;
}

/*
 * Return the source at the request's location. If there is none, return NULL, and set `name` to an
 * unused name for it.
 */
static const sheaf_source *find_by_location(sheaf_store *store, const sheaf_source_request *request,
                                            sheaf_buf *name)
{
    sheaf_ids all = sheaf_store_sources(store);
    for (size_t i = 0; i < all.count; i++) {
        const sheaf_source *source = sheaf_store_source(store, all.at[i]);
        if (is_at(source, request) && source->url && !source->removed)
            return source;
    }
    put_default_name(name, request);
    size_t stem = name->size;
    for (int number = 2;; number++) {
        const sheaf_source *source = sheaf_store_source_named(store, sheaf_buf_text(name));
        if (source ? is_at(source, request)
                   : !is_taken_by_set(store, sheaf_buf_text(name), request))
            return source;
        sheaf_buf_cut(name, stem);
        sheaf_buf_format(name, "-%d", number);
    }
}

static bool has_own_items(sheaf_store *store, int64_t source)
{
    sheaf_item_walk walk = {.scopes = {source}, .with_never_public = true, .last = INT64_MAX};
    sheaf_arena arena = {0};
    bool has_one = false;
    for (sheaf_item item; !has_one && sheaf_store_next_item(store, &walk, &arena, &item);
         sheaf_arena_clear(&arena))
        has_one = !item.deleted && item.space == SHEAF_SPACE_OWN;
    sheaf_arena_free(&arena);
    return has_one;
}

sheaf_status sheaf_source_check_movable(sheaf_store *store, const sheaf_source *source,
                                        sheaf_error *error)
{
    if (source->url || (sheaf_equal(source->kind, SHEAF_SOURCE_FILE) && source->alias &&
                        !has_own_items(store, source->id)))
        return SHEAF_OK;
    return sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_GATHER_FROM_URL,
                                "the source %s is of the kind \"%s\", which has no address",
                                source->name, source->kind);
}

/* Tell whether a harvest or crawl has named the source, but has never had an answer from it. */
static bool has_never_answered(sheaf_store *store, const sheaf_source *source)
{
    const sheaf_selection *selections;
    for (size_t i = sheaf_store_selections(store, source->id, &selections); i--;)
        if (selections[i].complete_to)
            return false;
    return sheaf_source_kind_named(source->kind)->is_gathered &&
           !sheaf_store_counts(store, source->id).items &&
           !sheaf_store_count_withheld(store, source->id).all &&
           !sheaf_store_count_graphs(store, source->id);
}

/* Tell whether the request corrects what a failed first attempt said of the source. */
static bool redefines(sheaf_store *store, const sheaf_source *known,
                      const sheaf_source_request *request)
{
    return known && !known->removed &&
           (!is_at(known, request) || (request->mirror && !known->mirror)) &&
           has_never_answered(store, known);
}

static sheaf_status check_reuse(sheaf_store *store, const sheaf_source *known,
                                const sheaf_source_request *request, sheaf_error *error)
{
    if (known->removed || redefines(store, known, request))
        return SHEAF_OK;
    const sheaf_source_kind *kind = sheaf_source_kind_named(request->kind);
    if (sheaf_source_kind_named(known->kind)->holds_lists && !is_at(known, request))
        return sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
                                    "the source %s holds people's lists; give another name",
                                    known->name);
    if (request->mirror && !known->mirror)
        return sheaf_fail_with_hint(
            error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
            "the source %s is no mirror; remove it first, or give another name", known->name);
    if (!known->url && kind->is_gathered && has_own_items(store, known->id))
        return sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
                                    "the source %s holds items of the hub's own; give another name",
                                    known->name);
    if (!known->url || kind->joins_other_kinds || is_at(known, request))
        return SHEAF_OK;
    if (!sheaf_equal(known->kind, request->kind))
        return sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
                                    "the source %s is of the kind \"%s\"; give another name",
                                    known->name, known->kind);
    if (kind->has_any_start)
        return SHEAF_OK;
    sheaf_error_set(error, "the source %s is at %s", known->name, known->url);
    sheaf_error_hint(error, SHEAF_HINT_SET_SOURCE_URL, "%s %s", known->name, request->location);
    return SHEAF_CLASH;
}

/*
 * Find the source for a request, and check that it may be used. If there is none, `name` is set to
 * the name to give it.
 */
static sheaf_status look_up(sheaf_store *store, const sheaf_source_request *request,
                            sheaf_buf *name, const sheaf_source **source, sheaf_error *error)
{
    *source =
        request->name
            ? sheaf_store_source_named(store, sheaf_buf_set(name, sheaf_str_of(request->name)))
            : find_by_location(store, request, name);
    if (*source)
        return check_reuse(store, *source, request, error);
    if (is_taken_by_set(store, sheaf_buf_text(name), request))
        return sheaf_fail_with_hint(error, SHEAF_CLASH, SHEAF_HINT_WITH_SOURCE_OPTION,
                                    "the hub has a set %s already; give the source another name",
                                    name->at);
    return SHEAF_OK;
}

sheaf_status sheaf_source_lookup(sheaf_store *store, const sheaf_source_request *request,
                                 const sheaf_source **source, sheaf_error *error)
{
    sheaf_buf name = {0};
    sheaf_status status = look_up(store, request, &name, source, error);
    if (redefines(store, *source, request))
        *source = NULL;
    sheaf_buf_free(&name);
    return status;
}

/* Return the source `known` with the request's changes applied, or a new source if it is NULL. */
static sheaf_source updated(const sheaf_source *known, const sheaf_source_request *request,
                            const char *new_name)
{
    sheaf_source source = {.name = new_name, .kind = request->kind, .mirror = request->mirror};
    if (known && !known->removed) {
        source = *known;
    } else if (known) {
        source.id = known->id;
        source.name = known->name;
    }
    if (has_url(request) && (!source.url || is_at(&source, request))) {
        source.alias = !source.url                                   ? NULL
                       : same_place(source.alias, request->location) ? source.url
                                                                     : source.alias;
        source.kind = request->kind;
        source.url = request->location;
    }
    if (request->alias && (has_url(request) || !source.url))
        source.alias = request->alias;
    return source;
}

/* Remove the sources that failed attempts left at an address which `moved` now has. */
static sheaf_status remove_failed_attempts_at(sheaf_store *store, const sheaf_source *moved,
                                              sheaf_error *error)
{
    sheaf_ids all = sheaf_store_sources(store);
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < all.count && !status; i++) {
        const sheaf_source *other = sheaf_store_source(store, all.at[i]);
        if (other && other->id != moved->id && !other->removed &&
            sheaf_equal(other->kind, moved->kind) &&
            (same_place(other->url, moved->url) || same_place(other->url, moved->alias)) &&
            has_never_answered(store, other))
            status = sheaf_source_remove(store, other, &(int64_t){0}, error);
    }
    return status;
}

sheaf_status sheaf_source_open(sheaf_store *store, const sheaf_source_request *request,
                               const sheaf_source **source, sheaf_error *error)
{
    sheaf_buf name = {0};
    const sheaf_source *known;
    sheaf_status status = look_up(store, request, &name, &known, error);
    sheaf_source abandoned;
    if (!status && redefines(store, known, request)) {
        sheaf_store_forget_harvests(store, known->id);
        sheaf_store_forget_crawls(store, known->id);
        abandoned = *known;
        abandoned.removed = true;
        known = &abandoned;
    }
    sheaf_source wanted = updated(known, request, sheaf_buf_text(&name));
    bool is_new = !known || known->removed;
    bool has_moved =
        !is_new && (!sheaf_same(known->url, wanted.url) || !sheaf_same(known->alias, wanted.alias));
    if (!status && has_moved)
        status = remove_failed_attempts_at(store, &wanted, error);
    if (!status && (is_new || has_moved))
        known = sheaf_store_source(store, sheaf_store_save_source(store, &wanted));
    sheaf_buf_free(&name);
    *source = known;
    return status || known ? status : sheaf_fail(error, SHEAF_STORE, "cannot add the source");
}

sheaf_status sheaf_source_find(sheaf_store *store, const char *name, const sheaf_source **source,
                               sheaf_error *error)
{
    *source = sheaf_store_source_named(store, name);
    if (*source && !(*source)->removed)
        return SHEAF_OK;
    return sheaf_fail_with_hint(error, SHEAF_NOT_FOUND, SHEAF_HINT_SEE_SOURCES,
                                "there is no source %s", name);
}

sheaf_status sheaf_source_remove(sheaf_store *store, const sheaf_source *source, int64_t *deleted,
                                 sheaf_error *error)
{
    sheaf_item_walk walk = {.scopes = {source->id}, .with_never_public = true, .last = INT64_MAX};
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    for (sheaf_item item; !status && sheaf_store_next_item(store, &walk, &arena, &item);
         sheaf_arena_clear(&arena)) {
        sheaf_put_result result = {0};
        if (!item.deleted)
            status = sheaf_gate_delete(store, &item, &result, error);
        *deleted += result.outcome == SHEAF_DELETED;
    }
    for (sheaf_named_graph graph = {0}; sheaf_store_next_graph(store, graph.seq, &arena, &graph);
         sheaf_arena_clear(&arena))
        *deleted += graph.source == source->id && sheaf_gate_delete_graph(store, &graph);
    sheaf_arena_free(&arena);
    sheaf_store_drop_claim(store, 0, source->id);
    sheaf_store_forget_harvests(store, source->id);
    sheaf_store_forget_crawls(store, source->id);
    sheaf_source hidden = *source;
    hidden.removed = true;
    sheaf_store_save_source(store, &hidden);
    return status;
}
