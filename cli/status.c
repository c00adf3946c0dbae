#include "base/date.h"
#include "base/utf8.h"
#include "cli/rows.h"
#include "store/harvests.h"
#include "store/rejects.h"

#include <unistd.h>

static json_t *moment(int64_t time)
{
    sheaf_date_text date = sheaf_date_format(time);
    return sheaf_json_text(time ? date.text : NULL);
}

static json_t *describe_source(sheaf_store *store, const sheaf_source *source)
{
    const sheaf_feed *feeds;
    size_t count = sheaf_store_feeds(store, source->id, &feeds);
    json_t *lists = json_array();
    const char *last_error = NULL;
    for (size_t i = 0; i < count; i++) {
        const sheaf_feed *feed = &feeds[i];
        last_error = last_error ? last_error : feed->last_error;
        json_array_append_new(lists, json_pack("{ss so so so so}", "format", feed->format, "set",
                                               sheaf_json_text(*feed->set ? feed->set : NULL),
                                               "complete_to", moment(feed->mark), "last_run",
                                               moment(feed->last_run), "last_error",
                                               sheaf_json_text(feed->last_error)));
    }
    json_t *row = cli_describe_source(store, source);
    json_object_update_new(row,
                           json_pack("{sI so so so}", "set_aside",
                                     (json_int_t)sheaf_store_count_rejects(store, source->id),
                                     "last_run", moment(count ? feeds[0].last_run : 0),
                                     "last_error", sheaf_json_text(last_error), "lists", lists));
    return row;
}

static sheaf_status print_sources(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"name",     "items",      "deleted", "set_aside",
                                          "last_run", "last_error", NULL};
    return cli_print_sources(c, output, columns, describe_source);
}

/* JSON holds only Unicode, so each byte stands as the character of its number. */
static json_t *bytes_as_latin_1(sheaf_str bytes)
{
    sheaf_buf text = {0};
    for (size_t i = 0; i < bytes.size; i++)
        sheaf_utf8_put(&text, (unsigned char)bytes.at[i]);
    json_t *value = json_stringn(sheaf_buf_text(&text), text.size);
    sheaf_buf_free(&text);
    return value;
}

static json_t *describe_reject(sheaf_store *store, const sheaf_reject *reject)
{
    const sheaf_source *source = sheaf_store_source(store, reject->source);
    bool is_utf8 = sheaf_utf8_is_valid(reject->body);
    return json_pack(
        "{so so so so so so so ss}", "source", sheaf_json_text(source ? source->name : NULL),
        "format", sheaf_json_text(reject->format), "identifier",
        sheaf_json_text(reject->identifier), "time", moment(reject->time), "place",
        sheaf_json_text(reject->place), "reason", sheaf_json_text(reject->reason), "record",
        is_utf8 ? json_stringn(reject->body.at, reject->body.size) : bytes_as_latin_1(reject->body),
        "encoding", is_utf8 ? "UTF-8" : "ISO-8859-1");
}

static sheaf_status print_rejects(cli *c, sheaf_output *output)
{
    static const char *const columns[] = {"source", "identifier", "reason",
                                          "place",  "record",     NULL};
    static const char *const narrow[] = {"source", "identifier", "reason", NULL};
    cli_rows rows = cli_rows_begin(c, output, isatty(fileno(output->file)) ? narrow : columns);
    sheaf_arena arena = {0};
    sheaf_status status = SHEAF_OK;
    for (sheaf_reject reject = {0};
         !status && sheaf_store_next_reject(c->store, reject.id, &arena, &reject);
         sheaf_arena_clear(&arena))
        status = cli_rows_add(&rows, describe_reject(c->store, &reject), &c->error);
    cli_rows_end(&rows, "");
    sheaf_arena_free(&arena);
    return status;
}

static sheaf_status run(cli *c)
{
    return cli_print_from_store(c, cli_value(c, "rejected") ? print_rejects : print_sources);
}

const cli_command cli_status = {
    .name = "status",
    .operands = "",
    .summary = "show how each source stands, or what was set aside",
    .description =
        "Shows each source's live, deleted and set-aside records, its last harvest, and\n"
        "the error if that failed.",
    .examples = "sheaf status\n"
                "sheaf status --rejected --json",
    .options =
        (const cli_option[]){
            {"rejected", NULL, "show each record set aside; in a pipe, with its bytes", 0},
            CLI_OPTION_JSON,
            CLI_OPTION_OUTPUT,
            {0},
        },
    .run = run,
};
