#include "cli/harvest_lists.h"

#include "base/date.h"
#include "oai/protocol.h"
#include "pipeline/sources.h"
#include "store/harvests.h"

sheaf_status cli_check_dates(cli *c)
{
    static const char *const dates[] = {"from", "until"};
    for (size_t i = 0; i < SHEAF_COUNT(dates); i++) {
        const char *date = cli_value(c, dates[i]);
        if (date && !sheaf_date_parse(date, &(sheaf_date_span){0}))
            return sheaf_fail(&c->error, SHEAF_USAGE,
                              "--%s takes a date as YYYY-MM-DD or YYYY-MM-DDThh:mm:ssZ, not \"%s\"",
                              dates[i], date);
    }
    return SHEAF_OK;
}

static void add(cli *c, cli_harvest_lists *lists, cli_harvest_list list)
{
    sheaf_arena *arena = &c->arena;
    sheaf_vec_push(lists, (cli_harvest_list){
                              sheaf_arena_text(arena, list.url),
                              list.format ? sheaf_arena_text(arena, list.format) : SHEAF_OAI_DC,
                              sheaf_arena_text(arena, list.source),
                              list.set && *list.set ? sheaf_arena_text(arena, list.set) : NULL});
}

/* Each list that has been harvested from the source, as far as --format and --set allow. */
static void add_known(cli *c, cli_harvest_lists *lists, const sheaf_source *source)
{
    const char *format = cli_value(c, "format");
    const char *set = cli_value(c, "set");
    const sheaf_harvest_list *known;
    size_t count = sheaf_store_harvest_lists(c->store, source->id, &known);
    size_t before = lists->count;
    for (size_t i = 0; i < count; i++)
        if ((!format || sheaf_equal(format, known[i].format)) &&
            (!set || sheaf_equal(set, known[i].set)))
            add(c, lists,
                (cli_harvest_list){source->url, known[i].format, source->name, known[i].set});
    if (lists->count == before && (!count || cli_value(c, "source")))
        add(c, lists, (cli_harvest_list){source->url, format, source->name, set});
}

sheaf_status cli_find_harvest_lists(cli *c, cli_harvest_lists *lists)
{
    const char *name = cli_value(c, "source");
    for (size_t i = 0; i < c->operands.count; i++)
        add(c, lists,
            (cli_harvest_list){c->operands.at[i], cli_value(c, "format"), name,
                               cli_value(c, "set")});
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
