/*
 * What the commands share. A command turns its options into a request, calls an operation in ops/,
 * and has the rows and the result printed. It does not touch the store itself.
 */
#ifndef SHEAF_CLI_CLI_H
#define SHEAF_CLI_CLI_H

#include "cli/rows.h"
#include "cli/terminal.h"
#include "ops/op.h"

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
#define CLI_OPTION_REVERSE {"reverse", NULL, "sort from Z to A; missing values stay last", 0}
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
    const cli_option *options;   /* ending in a NULL name */
    bool is_storeless;           /* so its help leaves out --db */
    bool is_service;             /* it runs until it is interrupted */
    bool prints_result_json;     /* with --json, the result's JSON goes to standard output */
    sheaf_status (*run)(cli *c); /* NULL if this build lacks it */
} cli_command;

/* commands.c: the table of commands, in the order of the help. */
typedef struct {
    const char *heading; /* of the group that starts with this command; else NULL */
    const cli_command *command;
} cli_listed_command;

/* Ends in a NULL command. */
extern const cli_listed_command cli_commands[];

/* An option as it was given. A flag's value is "". */
typedef struct {
    const char *name, *value;
} cli_given;

struct cli {
    const cli_command *command;
    SHEAF_VEC(const char *) operands;
    SHEAF_VEC(cli_given) given;

    sheaf_op op;         /* its error and arena serve the command too */
    sheaf_result result; /* main() says its words, and makes the exit status of its flags */
    cli_progress progress;

    /* The listener prints rows here. See cli_open_rows(). */
    sheaf_output output;
    cli_rows rows;
    const char *rows_key; /* unless NULL, JSON has the rows under this key of the result's object */
};

/* arguments.c: the command line */

/* Find the command, if there is one, and sort the rest into options and operands. */
SHEAF_CHECKED sheaf_status cli_parse(cli *c, int argc, char **argv);
SHEAF_CHECKED sheaf_status cli_check_operands(cli *c);

/* Let -o FILE.json stand for --json, and refuse an extension that names another syntax. */
SHEAF_CHECKED sheaf_status cli_settle_output(cli *c);

/* Return the second spelling of an option, or NULL if it has none. */
const char *cli_second_spelling(const char *name);

/* values.c: the values of options. An absent option leaves its result as it is. */

/* Return an option's last value, or NULL. */
const char *cli_value(const cli *c, const char *name);
bool cli_has(const cli *c, const char *name);

/* Read a whole number from `least` to INT32_MAX. */
SHEAF_CHECKED sheaf_status cli_number(cli *c, const char *name, int64_t least, int64_t *number);

/* Read a number of seconds, which may have a fraction, up to a day. */
SHEAF_CHECKED sheaf_status cli_seconds(cli *c, const char *name, double *seconds);

/* Read --jobs, which says how many things to do at once. */
SHEAF_CHECKED sheaf_status cli_at_once(cli *c, int most, size_t *count);

/* Set `*iri` from an option that takes an absolute IRI, or to NULL. */
SHEAF_CHECKED sheaf_status cli_iri(cli *c, const char *name, const char **iri);

/* Name an item, among those of --source if that is given. `name` may be NULL. */
sheaf_item_name cli_item(const cli *c, const char *name);

/*
 * help.c: append the help on a command; or on those that start with `word`; or with neither on all.
 */
void cli_help(const cli_command *command, const char *word, sheaf_buf *out);

/* output.c: printing */

/* Return the listener that prints an operation's progress, rows and parts. */
sheaf_listener cli_listener(cli *c);

/* Say a result's words on standard error. With `as_json` and --json, print its JSON too. */
SHEAF_CHECKED sheaf_status cli_print_result(const cli *c, const sheaf_result *result, bool as_json,
                                            sheaf_error *error);

/* Open `c->output`: the file that -o names, or else standard output. */
SHEAF_CHECKED sheaf_status cli_open_output(cli *c);

/* Close it, and keep it only if `status` is SHEAF_OK. Returns the outcome. */
SHEAF_CHECKED sheaf_status cli_close_output(cli *c, sheaf_status status);

/* Open the output, and have an operation's rows printed there. Text has only these columns. */
SHEAF_CHECKED sheaf_status cli_open_rows(cli *c, const char *const *columns);

/* Print one row, and release it. This is the listener's `row`, and `c` is a cli. */
SHEAF_CHECKED sheaf_status cli_print_row(void *c, json_t *row, sheaf_error *error);

/* End the rows, without closing the output. */
void cli_end_rows(cli *c);

/* End the rows, and close the output. Returns the outcome. */
SHEAF_CHECKED sheaf_status cli_close_rows(cli *c, sheaf_status status);

/* Print a whole table, which is a JSON array of rows, to the open output. Release the array. */
SHEAF_CHECKED sheaf_status cli_print_table(cli *c, const char *const *columns, json_t *table);

/* Append a JSON value to the output as one line. It is not released. */
void cli_put_json(cli *c, json_t *value);

/* Return the file that -o names, or NULL for standard output. */
const char *cli_output_path(const cli *c);

/* Return the extension of that file, before any .gz or .zst; or NULL. */
const char *cli_output_ending(cli *c);

bool cli_prints_to_terminal(const cli *c);

/* Return how rows are to be printed, by --json and by where they go. */
cli_row_style cli_row_style_of(const cli *c);

#endif
