#include "base/utf8.h"
#include "cli/index.h"
#include "cli/quality.h"
#include "pipeline/derive/derive.h"
#include "store/gathering/crawls.h"
#include "store/gathering/harvests.h"
#include "store/gathering/set_aside.h"
#include "store/items/identifiers.h"
#include "store/items/withheld.h"
#include "store/records/invalid.h"
#include "store/records/stale.h"

static json_t *describe_source(sheaf_store *store, const sheaf_source *source)
{
    const sheaf_selection *known;
    size_t count = sheaf_store_selections(store, source->id, &known);
    json_t *lists = json_array();
    sheaf_arena arena = {0};
    sheaf_crawl_outcome crawl = sheaf_store_last_crawl(store, source->id, &arena);
    const char *last_error = crawl.error;
    for (size_t i = 0; i < count; i++) {
        const sheaf_selection *list = &known[i];
        last_error = last_error ? last_error : list->last_error;
        json_array_append_new(lists, json_pack("{ss so so so so}", "format", list->format, "set",
                                               sheaf_json_text(*list->set ? list->set : NULL),
                                               "complete_to", cli_json_moment(list->complete_to),
                                               "last_run", cli_json_moment(list->last_run),
                                               "last_error", sheaf_json_text(list->last_error)));
    }
    json_t *row = cli_describe_source(store, source);
    json_object_update_new(
        row, json_pack("{sI so so so}", "set_aside",
                       (json_int_t)sheaf_store_count_set_aside(store, source->id), "last_run",
                       cli_json_moment(count ? known[0].last_run : crawl.time), "last_error",
                       sheaf_json_text(last_error), "harvests", lists));
    json_object_update_new(
        row, json_pack("{sI sI}", "unmapped",
                       (json_int_t)sheaf_store_count_flaws(store, source->id, true), "failed",
                       (json_int_t)sheaf_store_count_flaws(store, source->id, false)));
    sheaf_arena_free(&arena);
    return row;
}

static void warn_of_recipes(cli *c)
{
    sheaf_recipes recipes = {0};
    sheaf_error error = {0};
    sheaf_store_recipes(c->store, &c->arena, &recipes);
    for (size_t i = 0; i < recipes.count; i++)
        if (!recipes.at[i].is_applied)
            sheaf_warn(
                &c->reporter,
                "%s has not been applied to all of its items; unless that is under way, run `sheaf map`",
                sheaf_recipe_label(&recipes.at[i], &c->arena));
    for (size_t i = 0; i < recipes.count; i++)
        if (sheaf_recipe_check_version(&recipes.at[i], &error))
            sheaf_warn(&c->reporter, "mapping %lld may give wrong records: %s",
                       (long long)recipes.at[i].id, error.message);
    sheaf_error_clear(&error);
    sheaf_vec_free(&recipes);
    int64_t stale = sheaf_store_count_stale(c->store);
    if (stale)
        sheaf_warn(
            &c->reporter,
            "%lld item%s still served as before a recipe was forgotten or a setting changed; unless that is under way, run `sheaf map`",
            (long long)stale, stale == 1 ? " is" : "s are");
    int64_t withheld = sheaf_store_count_withheld(c->store, 0).all;
    if (withheld)
        sheaf_warn(&c->reporter, "%lld item%s withheld; `sheaf status --withheld` says why",
                   (long long)withheld, withheld == 1 ? " is" : "s are");
}

static sheaf_status print_sources(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"name",      "items",    "deleted",
                                          "set_aside", "last_run", "last_error",
                                          "unmapped",  "failed",   NULL};
    warn_of_recipes(c);
    cli_warn_of_index_lag(c);
    return cli_print_sources(c, output, columns, describe_source);
}

static json_t *describe_reject(sheaf_store *store, const sheaf_set_aside_record *reject)
{
    const sheaf_source *source = sheaf_store_source(store, reject->source);
    bool is_utf8 = sheaf_utf8_is_valid(reject->body);
    return json_pack(
        "{so so so so so so so ss}", "source", sheaf_json_text(source ? source->name : NULL),
        "format", sheaf_json_text(*reject->format ? reject->format : NULL), "identifier",
        sheaf_json_text(reject->identifier), "time", cli_json_moment(reject->time), "place",
        sheaf_json_text(reject->place), "reason", sheaf_json_text(reject->reason), "record",
        is_utf8 ? json_stringn(reject->body.at, reject->body.size)
                : sheaf_json_latin_1(reject->body),
        "encoding", is_utf8 ? "UTF-8" : "ISO-8859-1");
}

static sheaf_status print_rejects(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"source", "identifier", "reason",
                                          "place",  "record",     NULL};
    static const char *const narrow[] = {"source", "identifier", "reason", NULL};
    cli_rows rows = cli_rows_begin(c, output, cli_prints_to_terminal(c) ? narrow : columns);
    sheaf_arena arena = {0};
    int64_t only;
    sheaf_status status = cli_source_id(c, &only);
    for (sheaf_set_aside_record reject = {0};
         !status && sheaf_store_next_set_aside(c->store, reject.id, &arena, &reject);
         sheaf_arena_clear(&arena))
        if (!only || only == reject.source)
            status = cli_rows_add(&rows, describe_reject(c->store, &reject), &c->error);
    cli_rows_end(&rows, "");
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status print_flaws(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"source", "identifier", "step", "reason", NULL};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_arena arena = {0};
    int64_t only;
    sheaf_status status = cli_source_id(c, &only);
    sheaf_item item;
    for (sheaf_flaw flaw = {0}; !status && sheaf_store_next_flaw(c->store, &c->arena, &flaw) &&
                                sheaf_store_item(c->store, flaw.item, &arena, &item);
         sheaf_arena_clear(&arena)) {
        const sheaf_source *source = sheaf_store_source(c->store, item.source);
        bool is_wanted = !cli_value(c, "withheld") ||
                         (item.withheld && !sheaf_equal(flaw.step, SHEAF_STEP_CROSSWALK));
        if (is_wanted && source && (!only || only == source->id))
            status = cli_rows_add(
                &rows,
                json_pack("{ss so ss so}", "source", source->name, "identifier",
                          sheaf_json_text(sheaf_store_identifier(c->store, &item, &arena)), "step",
                          flaw.step, "reason", sheaf_json_text(flaw.reason)),
                &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status print_invalid(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"source", "identifier", "format", "reason", NULL};
    cli_rows rows = cli_rows_begin(c, output, columns);
    sheaf_arena arena = {0};
    int64_t only;
    sheaf_status status = cli_source_id(c, &only);
    sheaf_item item;
    for (sheaf_invalid_record record = {0};
         !status && sheaf_store_next_invalid(c->store, &arena, &record) &&
         sheaf_store_item(c->store, record.item, &arena, &item);
         sheaf_arena_clear(&arena)) {
        const sheaf_source *source = sheaf_store_source(c->store, item.source);
        const sheaf_format *format = sheaf_store_format(c->store, record.format);
        if (source && format && (!only || only == source->id))
            status = cli_rows_add(
                &rows,
                json_pack("{ss so ss so}", "source", source->name, "identifier",
                          sheaf_json_text(sheaf_store_identifier(c->store, &item, &arena)),
                          "format", format->prefix, "reason", sheaf_json_text(record.reason)),
                &c->error);
    }
    cli_rows_end(&rows, "");
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status run(cli *c)
{
    static const struct {
        const char *option;
        sheaf_status (*print)(cli *c, sheaf_output *output);
    } views[] = {{"rejected", print_rejects},
                 {"failed", print_flaws},
                 {"withheld", print_flaws},
                 {"invalid", print_invalid},
                 {"quality", cli_print_quality}};
    sheaf_status (*print)(cli * c, sheaf_output * output) = print_sources;
    for (size_t i = 0; i < SHEAF_COUNT(views); i++) {
        if (!cli_value(c, views[i].option))
            continue;
        if (print != print_sources)
            return sheaf_fail(
                &c->error, SHEAF_USAGE,
                "give only one of --rejected, --failed, --withheld, --invalid and --quality");
        print = views[i].print;
    }
    return cli_print_from_store(c, print);
}

const cli_command cli_status = {
    .name = "status",
    .operands = "",
    .summary = "show how each source stands, or what was set aside",
    .description =
        "Shows each source's live, deleted and set-aside records, its last harvest or\n"
        "crawl, and the error if that failed. Unmapped items are in a format that no crosswalk\n"
        "knows, so they have a minimal record; failed ones could not be mapped or enriched,\n"
        "so they are withheld until that succeeds.",
    .examples = "sheaf status\n"
                "sheaf status --rejected --json",
    .options =
        (const cli_option[]){
            {"rejected", NULL, "show each record set aside; in a pipe, with its bytes", 0},
            {"failed", NULL, "show each unmapped and failed item", 0},
            {"withheld", NULL, "show each item that is kept but not public, and why", 0},
            {"invalid", NULL, "show each record that cannot be served as it came", 0},
            {"quality", NULL, "show how each field is filled, and what is not understood", 0},
            {"source", "NAME", "only this source", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
