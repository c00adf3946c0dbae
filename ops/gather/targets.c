/* Working out what to harvest: from pasted URLs, or from what has been harvested before. */
#include "base/date.h"
#include "base/iri.h"
#include "harvester/request.h"
#include "oai/protocol.h"
#include "ops/gather/gather.h"
#include "pipeline/sources/sources.h"
#include "store/gathering/harvests.h"

static void add(sheaf_op *op, sheaf_targets *targets, sheaf_target target)
{
    sheaf_arena *arena = &op->arena;
    target.url = sheaf_arena_text(arena, target.url);
    target.source = sheaf_arena_text(arena, target.source);
    target.format = target.format ? sheaf_arena_text(arena, target.format) : SHEAF_OAI_DC;
    target.set = target.set && *target.set ? sheaf_arena_text(arena, target.set) : NULL;
    sheaf_vec_push(targets, target);
}

/* Return the given value of a field, or else that of the argument `key` in a pasted URL. */
static const char *given_or_pasted(sheaf_op *op, const char *field, const char *given,
                                   const char *url, const char *key)
{
    const char *pasted = sheaf_request_argument(&op->arena, url, key);
    if (given && pasted && !sheaf_equal(given, pasted))
        sheaf_warn(op->reporter, "%s: %s %s overrides the URL's %s=%s",
                   sheaf_iri_without_credentials(&op->arena, url), field, given, key, pasted);
    return given ? given : pasted;
}

static sheaf_status check_date(const char *prefix, const char *name, const char *date,
                               sheaf_error *error)
{
    if (!date || sheaf_date_parse(date, &(sheaf_date_span){0}))
        return SHEAF_OK;
    return sheaf_fail(error, SHEAF_USAGE,
                      "%s%s takes a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not \"%s\"", prefix,
                      name, date);
}

sheaf_status sheaf_check_harvest_target(const sheaf_target *target, const char *prefix,
                                        sheaf_error *error)
{
    if (target->format && !sheaf_oai_is_prefix(target->format))
        return sheaf_fail(error, SHEAF_USAGE, "\"%s\" is no metadataPrefix", target->format);
    if (target->source && sheaf_source_check_name(target->source, error))
        return SHEAF_USAGE;
    sheaf_status status = check_date(prefix, "from", target->from, error);
    return status ? status : check_date(prefix, "until", target->until, error);
}

static sheaf_status add_pasted(sheaf_op *op, const sheaf_harvest_targets_request *request,
                               const char *url, sheaf_targets *targets)
{
    const sheaf_target *given = &request->given;
    const char *prefix = request->field_prefix;
    sheaf_status status = sheaf_op_check_url(op, &url);
    if (status)
        return status;
    sheaf_target target = {.url = url, .source = given->source};
    target.format = given_or_pasted(op, sheaf_arena_join(&op->arena, prefix, "format"),
                                    given->format, url, "metadataPrefix");
    target.set =
        given_or_pasted(op, sheaf_arena_join(&op->arena, prefix, "set"), given->set, url, "set");
    target.from =
        given_or_pasted(op, sheaf_arena_join(&op->arena, prefix, "from"), given->from, url, "from");
    target.until = given_or_pasted(op, sheaf_arena_join(&op->arena, prefix, "until"), given->until,
                                   url, "until");
    const char *shown = sheaf_iri_without_credentials(&op->arena, url);
    if (sheaf_check_harvest_target(&target, "", &op->error)) {
        sheaf_error_prefix(&op->error, "%s: ", shown);
        return SHEAF_USAGE;
    }
    static const char *const unused[] = {"identifier", "resumptionToken"};
    for (size_t i = 0; i < SHEAF_COUNT(unused); i++)
        if (sheaf_request_argument(&op->arena, url, unused[i]))
            sheaf_warn(op->reporter,
                       "%s: the URL's %s is not used, since a harvest takes a list from its start",
                       shown, unused[i]);
    add(op, targets, target);
    return SHEAF_OK;
}

/* Add each selection that has been harvested from a source, as far as the given fields allow. */
static void add_known(sheaf_op *op, const sheaf_target *given, const sheaf_source *source,
                      sheaf_targets *targets)
{
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(op->store, source->id, &known);
    size_t before = targets->count;
    for (size_t i = 0; i < count; i++)
        if (!known[i].is_refused &&
            (!given->format || sheaf_equal(given->format, known[i].format)) &&
            (!given->set || sheaf_equal(given->set, known[i].set)))
            add(op, targets,
                (sheaf_target){source->url, source->name, known[i].format, known[i].set,
                               given->from, given->until});
    if (count && known[0].is_refused && !(given->source && (given->format || given->set)))
        sheaf_warn_about(
            op->reporter, SHEAF_HINT_CORRECT_SELECTION, source->name,
            "the source %s is left out, since it does not have the set or format that was asked for",
            source->name);
    else if (targets->count == before && (!count || given->source))
        add(op, targets,
            (sheaf_target){source->url, source->name, given->format, given->set, given->from,
                           given->until});
}

static sheaf_status add_all_known(sheaf_op *op, const sheaf_target *given, sheaf_targets *targets)
{
    sheaf_ids all = sheaf_store_sources(op->store);
    for (size_t i = 0; i < all.count; i++) {
        const sheaf_source *source = sheaf_store_source(op->store, all.at[i]);
        if (source && !source->removed && sheaf_equal(source->kind, SHEAF_SOURCE_OAI) &&
            (!given->source || sheaf_equal(given->source, source->name)))
            add_known(op, given, source, targets);
    }
    return targets->count ? SHEAF_OK
                          : sheaf_fail_with_hint(&op->error, SHEAF_NOT_FOUND, SHEAF_HINT_GIVE_URL,
                                                 "no known OAI-PMH source fits");
}

sheaf_status sheaf_op_find_harvest_targets(sheaf_op *op,
                                           const sheaf_harvest_targets_request *request,
                                           sheaf_targets *targets)
{
    sheaf_status status =
        sheaf_check_harvest_target(&request->given, request->field_prefix, &op->error);
    for (size_t i = 0; i < request->url_count && !status; i++)
        status = add_pasted(op, request, request->urls[i], targets);
    if (status || request->url_count)
        return status;
    status = sheaf_op_begin(op, SHEAF_STORE_READ);
    return status ? status : sheaf_op_end(op, add_all_known(op, &request->given, targets));
}
