/* The `sheaf` program: read the command line, run one command, and say how it went. */
#include "cli/cli.h"
#include "cli/hints.h"

#include <pwd.h>
#include <signal.h>
#include <unistd.h>

enum {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
    EXIT_SET_ASIDE = 3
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

/* Print the version or the help. Help that nobody asked for goes to standard error. */
static sheaf_status inform(cli *c, bool was_asked)
{
    sheaf_output output;
    sheaf_status status = sheaf_output_open(&output, NULL, &c->op.error);
    if (status)
        return status;
    if (cli_has(c, "version"))
        sheaf_buf_put(&output.pending, "sheaf " PACKAGE_VERSION "\n");
    else
        cli_help(c->command, c->operands.count ? c->operands.at[0] : NULL, &output.pending);
    if (!was_asked) {
        fputs(sheaf_buf_text(&output.pending), stderr);
        status = SHEAF_USAGE;
    }
    return sheaf_output_close(&output, status, &c->op.error);
}

static bool awaits_typing(const cli *c)
{
    for (size_t i = 0; i < c->operands.count; i++)
        if (sheaf_equal(c->operands.at[i], "-"))
            return isatty(STDIN_FILENO);
    return false;
}

static const char *user_name(sheaf_arena *arena)
{
    char room[4096];
    struct passwd entry;
    struct passwd *user = NULL;
    getpwuid_r(geteuid(), &entry, room, sizeof room, &user);
    return sheaf_arena_text(arena, user ? user->pw_name : "");
}

static sheaf_status run(cli *c, int argc, char **argv)
{
    sheaf_status status = cli_parse(c, argc, argv);
    if (status)
        return status;
    bool asks = cli_has(c, "help") || cli_has(c, "version");
    if (asks || !c->command)
        return inform(c, asks);
    status = cli_check_operands(c);
    if (!status)
        status = cli_settle_output(c);
    if (status)
        return status;
    c->op.listener = cli_listener(c);
    if (c->command->is_service && !cli_has(c, "until-idle"))
        c->op.listener.progress = NULL;
    if (!c->command->is_service && !awaits_typing(c))
        cli_clock_start(c->command->name);
    sheaf_op_name_changes(&c->op, user_name(&c->op.arena), c->command->name,
                          cli_value(c, "message"));
    status = c->command->run(c);
    return status ? status
                  : cli_print_result(c, &c->result, c->command->prints_result_json, &c->op.error);
}

static int exit_status(sheaf_status status, const sheaf_result *result)
{
    if (status == SHEAF_USAGE)
        return EXIT_USAGE;
    if (status || result->has_failures)
        return EXIT_FAILED;
    return result->needs_attention ? EXIT_SET_ASIDE : EXIT_DONE;
}

int main(int argc, char **argv)
{
    /* A file too large and a peer that hangs up are failed writes, like a full disk. */
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);
    const sheaf_reporter reporter = {.warn = warn, .hints = cli_hints};
    cli c = {.op.reporter = &reporter};
    sheaf_status status = run(&c, argc, argv);
    if (status && c.op.error.message && !cli_reader_has_gone())
        cli_say("%s", sheaf_error_text(&c.op.error, &reporter));
    if (status == SHEAF_USAGE && c.op.error.message)
        fprintf(stderr, "Try `sheaf %s%s--help`.\n", c.command ? c.command->name : "",
                c.command ? " " : "");
    int code = exit_status(status, &c.result);
    sheaf_op_keep_index_current(&c.op);
    sheaf_op_close(&c.op);
    cli_clock_stop();
    sheaf_result_free(&c.result);
    sheaf_vec_free(&c.operands);
    sheaf_vec_free(&c.given);
    /* With all in order, it ends as any other program would whose reader has seen enough. */
    if (cli_reader_has_gone() && signal(SIGPIPE, SIG_DFL) != SIG_ERR)
        raise(SIGPIPE);
    return code;
}
