/* From the command line to a command, its options and its operands. Options may stand anywhere. */
#include "base/decompress.h"
#include "cli/cli.h"
#include "cli/spelling.h"

#include <stdlib.h>

static const cli_option common_options[] = {
    {"db", "FILE", "", 0},
    {"help", NULL, NULL, 'h'},
    {"version", NULL, NULL, 0},
    {0},
};

/* Where a released option and the field that it shows disagree, the field's name works too. */
static const struct {
    const char *name, *second;
} spellings[] = {{"message", "reason"}, {"rejected", "set-aside"}};

const char *cli_second_spelling(const char *name)
{
    for (size_t i = 0; i < SHEAF_COUNT(spellings); i++)
        if (sheaf_equal(name, spellings[i].name))
            return spellings[i].second;
    return NULL;
}

static bool is_named(const cli_option *option, sheaf_str name)
{
    const char *second = cli_second_spelling(option->name);
    return sheaf_str_is(name, option->name) || (second && sheaf_str_is(name, second));
}

static const cli_option *find_in(const cli_option *options, sheaf_str name, char letter)
{
    for (; options && options->name; options++)
        if (letter ? letter == options->letter : is_named(options, name))
            return options;
    return NULL;
}

static sheaf_status refuse_option(cli *c, const char *word, sheaf_str spelt)
{
    const char *name = word + strspn(word, "-");
    cli_guess guess = {.typed = {name, strcspn(name, "=")}};
    const cli_option *lists[] = {c->command ? c->command->options : NULL, common_options};
    for (size_t i = 0; i < SHEAF_COUNT(lists); i++)
        for (const cli_option *option = lists[i]; option && option->name; option++) {
            const char *second = cli_second_spelling(option->name);
            cli_guess_weigh(&guess, option->name, option->name);
            if (second)
                cli_guess_weigh(&guess, second, second);
        }
    sheaf_error_set(&c->op.error, "there is no option %.*s%s", SHEAF_STR_ARGS(spelt),
                    c->command ? "" : " before the command");
    cli_guess_suggest(&guess, "--", &c->op.error);
    return SHEAF_USAGE;
}

/* Take the option at `**rest` and its value, and move `*rest` to the last word used. */
static sheaf_status take_option(cli *c, char ***rest)
{
    const char *word = **rest;
    bool is_long = word[1] == '-';
    sheaf_str spelt = {word, is_long ? strcspn(word, "=") : 2};
    sheaf_str name = sheaf_str_from(spelt, 2);
    char letter = (char)(is_long ? '\0' : word[1]);
    const cli_option *option = find_in(common_options, name, letter);
    if (!option && c->command)
        option = find_in(c->command->options, name, letter);
    /* Otherwise -mirror would be read as -m with the message "irror". */
    bool lacks_dash =
        !is_long && c->command && find_in(c->command->options, sheaf_str_of(word + 1), 0);
    if (!option || lacks_dash)
        return refuse_option(c, word, is_long ? spelt : sheaf_str_of(word));

    const char *value = word[spelt.size] ? word + spelt.size + is_long : NULL;
    if (value && !option->value)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--%s takes no value", option->name);
    if (!value && option->value && (*rest)[1])
        value = *++*rest;
    if (option->value && (!value || !*value))
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "--%s needs a value: %s", option->name,
                          option->value);
    const char *earlier = value ? cli_value(c, option->name) : NULL;
    if (earlier && !sheaf_equal(earlier, value) && !strstr(option->help, CLI_REPEATS))
        sheaf_warn(c->op.reporter, "--%s takes one value, so only the last counts", option->name);
    sheaf_vec_push(&c->given, (cli_given){option->name, value ? value : ""});
    return SHEAF_OK;
}

/* Tell whether other commands start with this one's name, as they do with `queue`. */
static bool is_also_group(const cli_command *command)
{
    for (const cli_listed_command *other = cli_commands; other->command; other++) {
        const char *rest = sheaf_after(other->command->name, command->name);
        if (rest && *rest == ' ')
            return true;
    }
    return false;
}

/* Refuse an unknown command, and suggest the nearest: by its first word, or else its second. */
static sheaf_status refuse_command(cli *c, const char *words)
{
    size_t group = strchr(words, ' ') ? strcspn(words, " ") + 1 : 0;
    cli_guess guess = {.typed = sheaf_str_of(words + group)};
    for (const cli_listed_command *row = cli_commands; row->command && !group; row++) {
        const char *name = row->command->name;
        const char *first = sheaf_arena_copy(&c->op.arena, (sheaf_str){name, strcspn(name, " ")});
        cli_guess_weigh(&guess, first, first);
    }
    for (const cli_listed_command *row = cli_commands; row->command; row++) {
        const char *name = row->command->name;
        if (strchr(name, ' ') && strncmp(name, words, group) == 0)
            cli_guess_weigh(&guess, name, strchr(name, ' ') + 1);
    }
    sheaf_error_set(&c->op.error, "there is no command \"%s\"", words);
    cli_guess_suggest(&guess, "sheaf ", &c->op.error);
    return SHEAF_USAGE;
}

/* Take a word that is no option. Until they name a command, the words are the only operand. */
static sheaf_status take_word(cli *c, const char *word)
{
    if (c->command && is_also_group(c->command)) {
        sheaf_vec_push(&c->operands, c->command->name);
        c->command = NULL;
    }
    if (c->command) {
        sheaf_vec_push(&c->operands, word);
        return SHEAF_OK;
    }
    if (!c->operands.count && sheaf_among(word, "help version")) {
        sheaf_vec_push(&c->given, (cli_given){word, ""});
        return SHEAF_OK;
    }
    const char *words = c->operands.count
                            ? sheaf_arena_format(&c->op.arena, "%s %s", c->operands.at[0], word)
                            : word;
    c->operands.count = 0;
    for (const cli_listed_command *row = cli_commands; row->command; row++) {
        const char *rest = sheaf_after(row->command->name, words);
        if (!rest || (*rest && *rest != ' '))
            continue;
        if (!row->command->run)
            return sheaf_fail(&c->op.error, SHEAF_REFUSED,
                              "%s needs librabbitmq, and this sheaf was built without it", words);
        if (*rest)
            sheaf_vec_push(&c->operands, words);
        else
            c->command = row->command;
        return SHEAF_OK;
    }
    return refuse_command(c, words);
}

sheaf_status cli_parse(cli *c, int argc, char **argv)
{
    sheaf_status status = SHEAF_OK;
    bool has_options = true;
    for (char **rest = argv + (argc > 0); *rest && !status; rest++) {
        if (has_options && sheaf_equal(*rest, "--"))
            has_options = false;
        else if (has_options && (*rest)[0] == '-' && (*rest)[1])
            status = take_option(c, &rest);
        else
            status = take_word(c, *rest);
    }
    const char *from_environment = getenv("SHEAF_DB");
    c->op.store_path = cli_value(c, "db");
    if (!c->op.store_path)
        c->op.store_path = from_environment && *from_environment ? from_environment : "sheaf.db";
    return status;
}

sheaf_status cli_check_operands(cli *c)
{
    const cli_command *command = c->command;
    if (c->operands.count < (size_t)command->fewest)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "%s needs %s", command->name,
                          command->operands);
    if (command->most != CLI_ANY && c->operands.count > (size_t)command->most)
        return sheaf_fail(&c->op.error, SHEAF_USAGE, "\"%s\" is one argument too many for %s",
                          c->operands.at[command->most], command->name);
    return SHEAF_OK;
}

sheaf_status cli_settle_output(cli *c)
{
    const char *path = cli_value(c, "output");
    const cli_option *options = c->command->options;
    bool has_syntaxes = find_in(options, sheaf_str_of("as"), 0) && !cli_value(c, "info");
    if (!path || cli_value(c, "as") || cli_value(c, "json") ||
        !find_in(options, sheaf_str_of("json"), 0))
        return SHEAF_OK;
    if (sheaf_file_ends_in(path, "json"))
        sheaf_vec_push(&c->given, (cli_given){"json", ""});
    else if (!has_syntaxes && sheaf_file_ends_in(path, "csv jsonl xml nt nq ttl rdf jsonld"))
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "%s writes JSON, or text with tabs; end %s in .json or .tsv",
                          c->command->name, path);
    return SHEAF_OK;
}
