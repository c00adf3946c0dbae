/* What the subcommands share: their description, their arguments, and how they speak. */
#ifndef SHEAF_CLI_CLI_H
#define SHEAF_CLI_CLI_H

#include "base/file.h"
#include "base/json.h"
#include "cli/terminal.h"
#include "store/store.h"

typedef struct {
    const char *name;
    const char *value; /* what to call it in the help; NULL for a flag */
    const char *help;
    char letter; /* may be 0 */
} cli_option;

/* Ends the help of an option that may be given several values. Of others, the last counts. */
#define CLI_REPEATS "; may be repeated"

// clang-format off
#define CLI_OPTION_OUTPUT {"output", "FILE", "write to FILE, replacing it whole or not at all", 'o'}
#define CLI_OPTION_JSON {"json", NULL, "print JSON", 0}
#define CLI_OPTION_MESSAGE {"message", "TEXT", "the reason, for `sheaf log`", 'm'}
#define CLI_OPTION_AMONG {"source", "NAME", "look for the item only in this source", 0}
// clang-format on

typedef struct cli cli;

enum {
    CLI_ANY = -1
};

typedef struct {
    const char *name; /* one word or two */
    const char *operands;
    int fewest, most; /* operands; `most` may be CLI_ANY */
    const char *summary, *description, *examples;
    const cli_option *options; /* ending in a NULL name */
    bool is_storeless;
    bool is_service;             /* it runs until it is interrupted */
    sheaf_status (*run)(cli *c); /* NULL if this build lacks it */
} cli_command;

/* Ends in NULL. */
extern const cli_command *const cli_commands[];

extern const cli_command cli_config, cli_import, cli_harvest, cli_crawl, cli_export, cli_convert,
    cli_serve, cli_delete, cli_status, cli_source_ls, cli_source_set, cli_source_set_url,
    cli_source_remove, cli_list_ls, cli_list_show, cli_list_find, cli_list_create, cli_list_copy,
    cli_list_describe, cli_list_delete, cli_list_add, cli_list_move, cli_list_remove, cli_list_sort,
    cli_list_fetch, cli_search, cli_query, cli_index, cli_map, cli_enrich, cli_log, cli_diff,
    cli_revert, cli_prune, cli_purge, cli_token_create, cli_token_ls, cli_token_revoke,
    cli_validate, cli_backup, cli_restore, cli_check, cli_queue, cli_queue_harvest, cli_queue_crawl,
    cli_queue_map, cli_queue_enrich, cli_queue_retry, cli_queue_cancel, cli_worker, cli_collector,
    cli_feed, cli_follow;

typedef struct {
    const char *name, *value;
} cli_setting;

struct cli {
    const cli_command *command;
    SHEAF_VEC(const char *) operands;
    SHEAF_VEC(cli_setting) given; /* the options; a flag's value is "" */
    const char *store_path;
    sheaf_store *store;            /* closed by main() */
    struct sheaf_deriver *deriver; /* that store's, if it is open to write */
    sheaf_reporter reporter;
    sheaf_arena arena;
    sheaf_error error;
    bool may_have_written;
    bool has_failed; /* some part did, and has said so */
    bool has_set_aside;
};

/* arguments.c */

/* Finds the command, if there is one, and sorts the rest into options and operands. */
SHEAF_CHECKED sheaf_status cli_parse(cli *c, int argc, char **argv);
SHEAF_CHECKED sheaf_status cli_check_operands(cli *c);

/* Has the ending of -o FILE stand for --json, and refuses one that would belie the content. */
SHEAF_CHECKED sheaf_status cli_settle_output(cli *c);

/* The option's last value, or NULL. */
const char *cli_value(const cli *c, const char *name);

/* Each leaves the result alone when the option is absent. */
SHEAF_CHECKED sheaf_status cli_number(cli *c, const char *name, int64_t least, int64_t *number);
SHEAF_CHECKED sheaf_status cli_seconds(cli *c, const char *name, double *seconds);

/* Reads --jobs. */
SHEAF_CHECKED sheaf_status cli_jobs(cli *c, int usual, int most, size_t *jobs);

/* help.c: on a command, on the commands that start with a word, or with neither on all. */
void cli_help(const cli_command *command, const char *group, sheaf_buf *out);

/* cli.c */

/* Says why one part of the job failed, so that the other parts can go on. */
void cli_report(cli *c);

/* The user's name, for the log. */
const char *cli_actor(sheaf_arena *arena);

/* Open the store, and unless the mode leaves it as it is, finish any upgrade. */
SHEAF_CHECKED sheaf_status cli_open_store(cli *c, sheaf_store_mode mode);

/* The two halves of that. */
SHEAF_CHECKED sheaf_status cli_open_without_upgrade(cli *c, sheaf_store_mode mode);
SHEAF_CHECKED sheaf_status cli_upgrade(cli *c);

/* One more connection to the store, for any thread. The caller closes it. */
SHEAF_CHECKED sheaf_status cli_connect(const cli *c, sheaf_store_mode mode, sheaf_store **store,
                                       sheaf_error *error);

/* Checks that an operand is a web address, and encodes what a URL cannot hold. */
SHEAF_CHECKED sheaf_status cli_url(cli *c, const char **operand);

/* The file that -o names; NULL for standard output. */
const char *cli_output_path(const cli *c);

/* Standard output, or that file. */
SHEAF_CHECKED sheaf_status cli_open_output(cli *c, sheaf_output *output);

SHEAF_CHECKED sheaf_status cli_open_standard_output(cli *c, sheaf_output *output);

/* Whether the first of those is a terminal. */
bool cli_prints_to_terminal(const cli *c);

/* Return the ending of the file for -o, before any .gz or .zst; or NULL. */
const char *cli_output_ending(cli *c);

/* With --json, prints a summary as one line. Releases it in any case. */
SHEAF_CHECKED sheaf_status cli_print_summary(cli *c, json_t *summary);

/* Runs `print` in a snapshot of the store, with the output open. */
SHEAF_CHECKED sheaf_status cli_print_from_store(cli *c,
                                                sheaf_status (*print)(cli *c,
                                                                      sheaf_output *output));

/* The same, for a store that is open. */
SHEAF_CHECKED sheaf_status cli_print_from_open_store(cli *c,
                                                     sheaf_status (*print)(cli *c,
                                                                           sheaf_output *output));

/* Sets `*iri` from an option that takes an absolute one, or to NULL. */
SHEAF_CHECKED sheaf_status cli_iri(cli *c, const char *name, const char **iri);

/* Sets `*source` from --source, or to 0. The store must be open. */
SHEAF_CHECKED sheaf_status cli_source_id(cli *c, int64_t *source);

#endif
