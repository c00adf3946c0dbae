#include "cli/cli.h"
#include "cli/hints.h"
#include "cli/index.h"

#include <signal.h>
#include <unistd.h>

enum {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_SET_ASIDE = 3
};

const cli_command *const cli_commands[] = {
    &cli_import,         &cli_serve,         &cli_harvest,
    &cli_crawl,          &cli_status,        &cli_export,
    &cli_convert,        &cli_validate,      &cli_search,
    &cli_query,          &cli_index,         &cli_list_ls,
    &cli_list_show,      &cli_list_find,     &cli_list_create,
    &cli_list_copy,      &cli_list_describe, &cli_list_add,
    &cli_list_move,      &cli_list_remove,   &cli_list_sort,
    &cli_list_fetch,     &cli_list_delete,   &cli_map,
    &cli_enrich,         &cli_log,           &cli_diff,
    &cli_revert,         &cli_prune,         &cli_purge,
    &cli_delete,         &cli_source_ls,     &cli_source_set,
    &cli_source_set_url, &cli_source_remove, &cli_config,
    &cli_token_create,   &cli_token_ls,      &cli_token_revoke,
    &cli_backup,         &cli_restore,       &cli_check,
    &cli_queue,          &cli_queue_harvest, &cli_queue_crawl,
    &cli_queue_map,      &cli_queue_enrich,  &cli_queue_retry,
    &cli_queue_cancel,   &cli_collector,     &cli_worker,
    &cli_feed,           &cli_follow,        NULL,
};

void sheaf_out_of_memory(void)
{
    fputs("sheaf: out of memory\n", stderr);
    _exit(EXIT_FAILED);
}

static void warn(void *context, const char *message)
{
    (void)context;
    cli_say("warning: %s", message);
}

/* Prints the version or the help. Help that nobody asked for goes with the messages. */
static sheaf_status inform(cli *c, bool was_asked)
{
    sheaf_output output;
    sheaf_status status = cli_open_standard_output(c, &output);
    if (status)
        return status;
    if (cli_value(c, "version"))
        sheaf_buf_put(&output.pending, "sheaf " PACKAGE_VERSION "\n");
    else
        cli_help(c->command, c->operands.count ? c->operands.at[0] : NULL, &output.pending);
    if (!was_asked) {
        fputs(sheaf_buf_text(&output.pending), stderr);
        status = SHEAF_USAGE;
    }
    return sheaf_output_close(&output, status, &c->error);
}

static bool awaits_typing(const cli *c)
{
    for (size_t i = 0; i < c->operands.count; i++)
        if (sheaf_equal(c->operands.at[i], "-"))
            return isatty(STDIN_FILENO);
    return false;
}

static sheaf_status run(cli *c, int argc, char **argv)
{
    sheaf_status status = cli_parse(c, argc, argv);
    if (status)
        return status;
    bool asks = cli_value(c, "help") || cli_value(c, "version");
    if (asks || !c->command)
        return inform(c, asks);
    status = cli_check_operands(c);
    if (!status)
        status = cli_settle_output(c);
    if (!status && !c->command->is_service && !awaits_typing(c))
        cli_clock_start(c->command->name);
    return status ? status : c->command->run(c);
}

int main(int argc, char **argv)
{
    /* A file too large and a peer that hangs up are failed writes, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    cli c = {.reporter = {.warn = warn, .hints = cli_hints}};
    sheaf_status status = run(&c, argc, argv);
    if (status && c.error.message) {
        cli_report(&c);
        if (status == SHEAF_USAGE)
            fprintf(stderr, "Try `sheaf %s%s--help`.\n", c.command ? c.command->name : "",
                    c.command ? " " : "");
    }
    if (c.store && c.may_have_written)
        cli_keep_index_current(&c);
    sheaf_store_close(c.store);
    cli_clock_stop();
    sheaf_error_clear(&c.error);
    sheaf_arena_free(&c.arena);
    sheaf_vec_free(&c.operands);
    sheaf_vec_free(&c.given);
    /* With all in order, it ends as any other program would whose reader has seen enough. */
    if (cli_reader_has_gone() && signal(SIGPIPE, SIG_DFL) != SIG_ERR)
        raise(SIGPIPE);
    if (status == SHEAF_USAGE)
        return EXIT_USAGE;
    return status || c.has_failed ? EXIT_FAILED : c.has_set_aside ? EXIT_SET_ASIDE : EXIT_DONE;
}
