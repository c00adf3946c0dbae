/* The text of --help. */
#include "cli/cli.h"

static void put_option(sheaf_buf *out, const cli_option *option)
{
    enum {
        HELP_COLUMN = 24
    };
    size_t start = out->size;
    sheaf_buf_put(out, "  ");
    if (option->letter)
        sheaf_buf_format(out, "-%c, ", option->letter);
    sheaf_buf_format(out, "--%s %s", option->name, option->value ? option->value : "");
    sheaf_buf_format(out, "%*s%s\n", (int)sheaf_max(HELP_COLUMN - (int64_t)(out->size - start), 2),
                     "", option->help);
}

static void put_examples(sheaf_buf *out, const char *examples)
{
    sheaf_str rest = sheaf_str_of(examples);
    for (sheaf_str line; sheaf_str_split(&rest, "\n", &line);)
        sheaf_buf_format(out, "  %.*s\n", SHEAF_STR_ARGS(line));
}

static void put_command(sheaf_buf *out, const cli_command *command)
{
    sheaf_buf_format(out, "Usage: sheaf %s%s%s [OPTION...]\n\n%s\n\nOptions:\n", command->name,
                     *command->operands ? " " : "", command->operands, command->description);
    for (const cli_option *option = command->options; option && option->name; option++) {
        put_option(out, option);
        const char *second = cli_second_spelling(option->name);
        sheaf_buf same = {0};
        sheaf_buf_format(&same, "the same as --%s", option->name);
        if (second)
            put_option(out, &(cli_option){second, option->value, same.at, 0});
        sheaf_buf_free(&same);
    }
    if (!command->is_storeless)
        put_option(
            out, &(cli_option){"db", "FILE", "the store (default: $SHEAF_DB, else ./sheaf.db)", 0});
    sheaf_buf_put(out, "\nExamples:\n");
    put_examples(out, command->examples);
}

void cli_help(const cli_command *command, const char *word, sheaf_buf *out)
{
    if (command) {
        put_command(out, command);
        return;
    }
    sheaf_buf_put(out, "Usage: sheaf COMMAND [ARGUMENT...] [OPTION...]\n\n");
    if (!word)
        sheaf_buf_put(
            out,
            "Publishes a collection over OAI-PMH and OAI-ORE, and gathers other collections,\nin one SQLite file.\n\n");
    sheaf_buf_put(out, "Commands:\n");
    for (const cli_listed_command *row = cli_commands; row->command; row++) {
        if (!word && row->heading)
            sheaf_buf_format(out, "\n%s\n", row->heading);
        if (!word || sheaf_after(row->command->name, word))
            sheaf_buf_format(out, "  %-16s%s\n", row->command->name, row->command->summary);
    }
    sheaf_buf_put(out, "\nExamples:\n");
    for (const cli_listed_command *row = cli_commands; word && row->command; row++)
        if (sheaf_after(row->command->name, word))
            put_examples(out, row->command->examples);
    if (!word)
        put_examples(
            out,
            "sheaf import hub.csv && sheaf serve\nsheaf harvest https://repository.example.org/oai -o records.nt");
    sheaf_buf_put(
        out,
        "\n`sheaf COMMAND --help` tells more. The store is the file that --db names, else\n$SHEAF_DB, else ./sheaf.db.\n\n"
        "Exit status: 0 done; 1 failed; 2 wrong usage; 3 done, but some input was set aside or withheld.\n");
}
