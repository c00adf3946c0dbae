/* `log` and `diff` */
#include "cli/history.h"
#include "base/date.h"
#include "base/decompress.h"
#include "base/utf8.h"
#include "cli/gather.h"
#include "cli/rows.h"
#include "hub/diff.h"

enum {
    LINES_ON_A_TERMINAL = 30
};

sheaf_status cli_change_set(cli *c, const char *text, sheaf_change_set *set)
{
    int64_t id = INT64_MAX - 1;
    if (text && !sheaf_str_number(sheaf_str_of(text), &id))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "a change set is a number, as `sheaf log` shows it; not \"%s\"", text);
    if (!sheaf_store_change_set_before(c->store, id + 1, &c->arena, set) || (text && set->id != id))
        return sheaf_fail(&c->error, SHEAF_NOT_FOUND,
                          "there is no change set%s%s; `sheaf log` lists them", text ? " " : "",
                          text ? text : "");
    return SHEAF_OK;
}

sheaf_status cli_find_item(cli *c, const char *name, sheaf_item *item)
{
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    int64_t source;
    sheaf_status status = cli_source_id(c, &source);
    if (!status)
        status = sheaf_hub_find(&hub, name, source, &c->arena, item, &c->error);
    sheaf_hub_free(&hub);
    return status;
}

/* With an effect, only its item is counted. */
static json_t *row_of(cli *c, const sheaf_change_set *set, const sheaf_effect *effect)
{
    int64_t counts[SHEAF_DELETED + 1] = {0};
    if (effect)
        counts[sheaf_outcome_of(effect->what)] = 1;
    else
        sheaf_store_count_effects(c->store, set->id, counts);
    sheaf_date_text time = sheaf_date_format(set->time);
    return json_pack("{sI ss so so sI sI sI so}", "id", (json_int_t)set->id, "time", time.text,
                     "actor", sheaf_json_text(set->actor), "command", sheaf_json_text(set->command),
                     "new", (json_int_t)counts[SHEAF_NEW], "changed",
                     (json_int_t)counts[SHEAF_CHANGED], "deleted",
                     (json_int_t)counts[SHEAF_DELETED], "reason", sheaf_json_text(set->reason));
}

static sheaf_status print_log(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"id",      "time",    "actor",  "command", "new",
                                          "changed", "deleted", "reason", NULL};
    cli_rows rows = cli_rows_begin(c, output, columns);
    int64_t limit = rows.is_aligned ? LINES_ON_A_TERMINAL : INT64_MAX;
    sheaf_item item = {0};
    sheaf_effects effects = {0};
    sheaf_status status = cli_number(c, "limit", 1, &limit);
    if (!status && c->operands.count && !(status = cli_find_item(c, c->operands.at[0], &item)))
        sheaf_store_item_history(c->store, &item, limit, &effects);
    sheaf_change_set set = {.id = INT64_MAX};
    for (size_t i = 0;
         !status && (int64_t)i < limit && (!item.id || i < effects.count) &&
         sheaf_store_change_set_before(c->store, item.id ? effects.at[i].change_set + 1 : set.id,
                                       &c->arena, &set);
         i++)
        status = cli_rows_add(&rows, row_of(c, &set, item.id ? &effects.at[i] : NULL), &c->error);
    if (!status)
        cli_rows_end(&rows, "");
    sheaf_vec_free(&effects);
    return status;
}

static sheaf_status run_log(cli *c)
{
    if (cli_value(c, "source") && !c->operands.count)
        return sheaf_fail(&c->error, SHEAF_USAGE, "--source tells where to look for an IDENTIFIER");
    return cli_print_from_store(c, print_log);
}

static void put_statement(sheaf_buf *out, const sheaf_statement *s)
{
    const sheaf_term terms[] = {s->subject, s->predicate, s->object};
    sheaf_mender mender = {0};
    for (size_t i = 0; i < SHEAF_COUNT(terms); i++) {
        sheaf_rdf_put_term(out, sheaf_mend_term(&mender, terms[i]));
        sheaf_buf_char(out, ' ');
    }
    sheaf_buf_char(out, '.');
    sheaf_arena_free(&mender.arena);
}

/* In JSON, each line is a row. */
static sheaf_status print_lines(cli *c, sheaf_diff *diff, cli_rows *rows)
{
    sheaf_buf *out = &rows->output->pending;
    sheaf_buf line = {0};
    bool has_heading = false;
    sheaf_status status = SHEAF_OK;
    sheaf_statement s;
    for (int of_added = 0; of_added < 2; of_added++) {
        for (size_t next = 0; !status && sheaf_diff_next(diff, of_added, &next, &s);
             has_heading = true) {
            sheaf_buf_clear(&line);
            put_statement(&line, &s);
            if (rows->is_json) {
                status = cli_rows_add(rows,
                                      json_pack("{so ss so}", "graph", sheaf_json_text(diff->graph),
                                                "change", of_added ? "added" : "removed",
                                                "statement", sheaf_json_text(line.at)),
                                      &c->error);
                continue;
            }
            if (!has_heading)
                sheaf_buf_format(out, "# <%s>\n", diff->graph);
            sheaf_buf_put(out, of_added ? "+ " : "- ");
            (rows->is_aligned ? sheaf_utf8_printable : sheaf_buf_add)(out, sheaf_buf_str(&line));
            sheaf_buf_char(out, '\n');
        }
    }
    sheaf_buf_free(&line);
    return status;
}

static sheaf_status find_effects(cli *c, sheaf_effects *effects)
{
    const char *name = cli_value(c, "item");
    sheaf_item item = {0};
    sheaf_change_set first;
    sheaf_change_set last;
    sheaf_status status = name ? cli_find_item(c, name, &item) : SHEAF_OK;
    if (!status && name && !c->operands.count) {
        sheaf_store_item_history(c->store, &item, 1, effects);
        return effects->count
                   ? sheaf_store_check_horizon(c->store, effects->at->span.before, &c->error)
                   : SHEAF_OK;
    }
    if (status ||
        (status = cli_change_set(c, c->operands.count ? c->operands.at[0] : NULL, &first)) ||
        (status = cli_change_set(
             c, c->operands.count ? c->operands.at[c->operands.count - 1] : NULL, &last)))
        return status;
    if (first.id > last.id)
        return sheaf_fail(&c->error, SHEAF_USAGE, "give the earlier change set first");
    sheaf_store_effects(c->store, first.id, last.id, &c->arena, effects);
    size_t kept = 0;
    for (size_t i = 0; i < effects->count; i++)
        if (!name || effects->at[i].item == item.id)
            effects->at[kept++] = effects->at[i];
    effects->count = kept;
    return sheaf_store_check_horizon(
        c->store, sheaf_store_span_of(c->store, first.id, last.id).before, &c->error);
}

static sheaf_status print_diff(cli *c, sheaf_output *output)
{
    const char *path = cli_value(c, "output");
    const sheaf_export_syntax *syntax = NULL;
    sheaf_status status =
        cli_value(c, "as") || (path && sheaf_file_ends_in(path, "nt nq ttl rdf jsonld"))
            ? cli_syntax(c, &syntax)
            : SHEAF_OK;
    if (syntax && cli_value(c, "json"))
        return sheaf_fail(&c->error, SHEAF_USAGE, "give --json or a syntax of RDF, not both");
    if (!status && syntax && !syntax->rdf)
        return sheaf_fail(&c->error, SHEAF_USAGE, "--as takes nt, nq, ttl, rdf or jsonld");
    sheaf_effects effects = {0};
    if (!status)
        status = find_effects(c, &effects);
    sheaf_hub hub = {0};
    sheaf_hub_load(&hub, c->store, NULL);
    sheaf_diff diff = {0};
    sheaf_rdf_writer writer = {0};
    int64_t blanks = 0;
    cli_rows rows = cli_rows_begin(c, output, (const char *const[]){NULL});
    if (!status && syntax)
        sheaf_rdf_begin(&writer, syntax->rdf, &output->pending);
    for (size_t i = 0; i < effects.count && !status; i++) {
        sheaf_diff_read(&diff, &hub, &effects.at[i], INT64_MAX);
        sheaf_change_set set =
            sheaf_store_change_set_of(c->store, effects.at[i].span.after, &diff.arena);
        writer.mender.reporter = &c->reporter;
        writer.mender.document = diff.graph;
        if (syntax)
            sheaf_diff_state(&diff, &set, &blanks, sheaf_rdf_sink(&writer));
        else
            status = print_lines(c, &diff, &rows);
        if (!status)
            status = sheaf_output_drain(output, &c->error);
    }
    if (rows.is_json)
        cli_rows_end(&rows, "");
    sheaf_rdf_end(&writer);
    sheaf_diff_free(&diff);
    sheaf_hub_free(&hub);
    sheaf_vec_free(&effects);
    return status;
}

static sheaf_status run_diff(cli *c)
{
    if (cli_value(c, "source") && !cli_value(c, "item"))
        return sheaf_fail(&c->error, SHEAF_USAGE, "--source tells where to look for an --item");
    return cli_print_from_store(c, print_diff);
}

const cli_command cli_log = {
    .name = "log",
    .operands = "[IDENTIFIER]",
    .most = 1,
    .summary = "list the change sets, or those of one item",
    .description =
        "Lists change sets, the latest first: number, time, actor, command, how many items\n"
        "were new, changed and deleted, and the reason that --message gave.",
    .examples = "sheaf log --limit 5\n"
                "sheaf log oai:hub.example.org:tides --json",
    .options = (const cli_option[]){{"limit", "N", "show at most N (default on a terminal: 30)", 0},
                                    CLI_OPTION_AMONG,
                                    CLI_OPTION_JSON,
                                    CLI_OPTION_OUTPUT,
                                    {0}},
    .run = run_log,
};

const cli_command cli_diff = {
    .name = "diff",
    .operands = "[CHANGE-SET [LAST]]",
    .most = 2,
    .summary = "show the statements that change sets added and removed",
    .description =
        "Shows what a change set, or all from it to LAST, did to each map and named graph.\n"
        "The default is the latest, or with --item that item's latest. With --as, the result\n"
        "is RDF in the Talis Changeset vocabulary.",
    .examples = "sheaf diff 12\n"
                "sheaf diff --item tides --as ttl",
    .options = (const cli_option[]){{"item", "IDENTIFIER", "only this item", 0},
                                    {"as", "SYNTAX", "nt, nq, ttl, rdf or jsonld", 0},
                                    CLI_OPTION_AMONG,
                                    CLI_OPTION_JSON,
                                    CLI_OPTION_OUTPUT,
                                    {0}},
    .run = run_diff,
};
