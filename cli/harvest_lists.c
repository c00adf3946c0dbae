#include "cli/harvest_lists.h"

#include "base/date.h"
#include "base/iri.h"
#include "harvester/request.h"
#include "oai/protocol.h"
#include "pipeline/sources/sources.h"
#include "store/gathering/harvests.h"

/* `where` names what the date was given with. */
static sheaf_status check_date(cli *c, const char *where, const char *key, const char *date)
{
    if (!date || sheaf_date_parse(date, &(sheaf_date_span){0}))
        return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE,
                      "%s%s takes a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not \"%s\"", where,
                      key, date);
}

sheaf_status cli_check_dates(cli *c)
{
    sheaf_status status = check_date(c, "--", "from", cli_value(c, "from"));
    return status ? status : check_date(c, "--", "until", cli_value(c, "until"));
}

static void add(cli *c, cli_harvest_lists *lists, cli_harvest_list list)
{
    sheaf_arena *arena = &c->arena;
    sheaf_vec_push(
        lists, (cli_harvest_list){sheaf_arena_text(arena, list.url),
                                  list.format ? sheaf_arena_text(arena, list.format) : SHEAF_OAI_DC,
                                  sheaf_arena_text(arena, list.source),
                                  list.set && *list.set ? sheaf_arena_text(arena, list.set) : NULL,
                                  list.from ? list.from : cli_value(c, "from"),
                                  list.until ? list.until : cli_value(c, "until")});
}

/* Return an option's value, or else that of the argument in a pasted URL that means the same. */
static const char *option_or_argument(cli *c, const char *option, const char *url, const char *key)
{
    const char *given = cli_value(c, option);
    const char *pasted = sheaf_request_argument(&c->arena, url, key);
    if (given && pasted && !sheaf_equal(given, pasted))
        sheaf_warn(&c->reporter, "%s: --%s %s overrides the URL's %s=%s",
                   sheaf_iri_without_credentials(&c->arena, url), option, given, key, pasted);
    return given ? given : pasted;
}

static sheaf_status add_pasted(cli *c, cli_harvest_lists *lists, const char *url)
{
    cli_harvest_list list = {url,
                             option_or_argument(c, "format", url, "metadataPrefix"),
                             cli_value(c, "source"),
                             option_or_argument(c, "set", url, "set"),
                             option_or_argument(c, "from", url, "from"),
                             option_or_argument(c, "until", url, "until")};
    const char *where =
        sheaf_arena_join(&c->arena, sheaf_iri_without_credentials(&c->arena, url), ": ");
    if (list.format && !sheaf_oai_is_prefix(list.format))
        return sheaf_fail(&c->error, SHEAF_USAGE, "%s\"%s\" is no metadataPrefix", where,
                          list.format);
    if (check_date(c, where, "from", list.from) || check_date(c, where, "until", list.until))
        return SHEAF_USAGE;
    static const char *const unused[] = {"identifier", "resumptionToken"};
    for (size_t i = 0; i < SHEAF_COUNT(unused); i++)
        if (sheaf_request_argument(&c->arena, url, unused[i]))
            sheaf_warn(&c->reporter,
                       "%sthe URL's %s is not used, since a harvest takes a list from its start",
                       where, unused[i]);
    add(c, lists, list);
    return SHEAF_OK;
}

/* Each list that has been harvested from the source, as far as --format and --set allow. */
static void add_known(cli *c, cli_harvest_lists *lists, const sheaf_source *source)
{
    const char *format = cli_value(c, "format");
    const char *set = cli_value(c, "set");
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(c->store, source->id, &known);
    size_t before = lists->count;
    for (size_t i = 0; i < count; i++)
        if (!known[i].is_refused && (!format || sheaf_equal(format, known[i].format)) &&
            (!set || sheaf_equal(set, known[i].set)))
            add(c, lists,
                (cli_harvest_list){source->url, known[i].format, source->name,
                                   .set = known[i].set});
    if (count && known[0].is_refused && !(cli_value(c, "source") && (format || set)))
        sheaf_warn(
            &c->reporter,
            "the source %s is left out, since it does not have the set or format that was asked for; give --source %s with the right --set or --format",
            source->name, source->name);
    else if (lists->count == before && (!count || cli_value(c, "source")))
        add(c, lists, (cli_harvest_list){source->url, format, source->name, .set = set});
}

sheaf_status cli_find_harvest_lists(cli *c, cli_harvest_lists *lists)
{
    const char *name = cli_value(c, "source");
    for (size_t i = 0; i < c->operands.count; i++)
        if (add_pasted(c, lists, c->operands.at[i]))
            return SHEAF_USAGE;
    if (lists->count)
        return SHEAF_OK;

    sheaf_store_begin_read(c->store);
    sheaf_ids all = sheaf_store_sources(c->store);
    for (size_t i = 0; i < all.count; i++) {
        const sheaf_source *source = sheaf_store_source(c->store, all.at[i]);
        if (source && !source->removed && sheaf_equal(source->kind, SHEAF_SOURCE_OAI) &&
            (!name || sheaf_equal(name, source->name)))
            add_known(c, lists, source);
    }
    return sheaf_store_end(
        c->store,
        lists->count
            ? SHEAF_OK
            : sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                         "no known OAI-PMH source fits; give a URL, or see `sheaf status`"),
        &c->error);
}
