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

static const cli_option *find_in(const cli_option *options, sheaf_str name, char letter)
{
    for (; options && options->name; options++)
        if (letter ? letter == options->letter : sheaf_str_is(name, options->name))
            return options;
    return NULL;
}

static sheaf_status refuse_option(cli *c, const char *word, sheaf_str spelt)
{
    const char *name = word + strspn(word, "-");
    cli_guess guess = {.typed = {name, strcspn(name, "=")}};
    const cli_option *lists[] = {c->command ? c->command->options : NULL, common_options};
    for (size_t i = 0; i < SHEAF_COUNT(lists); i++)
        for (const cli_option *option = lists[i]; option && option->name; option++)
            cli_guess_weigh(&guess, option->name, option->name);
    sheaf_error_set(&c->error, "there is no option %.*s%s", SHEAF_STR_ARGS(spelt),
                    c->command ? "" : " before the command");
    cli_guess_suggest(&guess, "--", &c->error);
    return SHEAF_USAGE;
}

/* Takes the option at `**rest`, and its value, moving `*rest` to the last word used. */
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
    /* Else -mirror would give the message "irror". */
    bool lacks_dash =
        !is_long && c->command && find_in(c->command->options, sheaf_str_of(word + 1), 0);
    if (!option || lacks_dash)
        return refuse_option(c, word, is_long ? spelt : sheaf_str_of(word));

    const char *value = word[spelt.size] ? word + spelt.size + is_long : NULL;
    if (value && !option->value)
        return sheaf_fail(&c->error, SHEAF_USAGE, "--%s takes no value", option->name);
    if (!value && option->value && (*rest)[1])
        value = *++*rest;
    if (option->value && (!value || !*value))
        return sheaf_fail(&c->error, SHEAF_USAGE, "--%s needs a value: %s", option->name,
                          option->value);
    const char *earlier = value ? cli_value(c, option->name) : NULL;
    if (earlier && !sheaf_equal(earlier, value) && !strstr(option->help, CLI_REPEATS))
        sheaf_warn(&c->reporter, "--%s takes one value, so only the last counts", option->name);
    sheaf_vec_push(&c->given, (cli_setting){option->name, value ? value : ""});
    return SHEAF_OK;
}

/* As `queue` is, which is a command by itself too. */
static bool is_also_group(const cli_command *command)
{
    for (const cli_command *const *other = cli_commands; *other; other++) {
        const char *rest = sheaf_after((*other)->name, command->name);
        if (rest && *rest == ' ')
            return true;
    }
    return false;
}

/* Within a group only the second word counts; else a first word, and failing that a second. */
static sheaf_status refuse_command(cli *c, const char *words)
{
    size_t group = strchr(words, ' ') ? strcspn(words, " ") + 1 : 0;
    cli_guess guess = {.typed = sheaf_str_of(words + group)};
    for (const cli_command *const *command = cli_commands; *command && !group; command++) {
        const char *name = (*command)->name;
        const char *first = sheaf_arena_copy(&c->arena, (sheaf_str){name, strcspn(name, " ")});
        cli_guess_weigh(&guess, first, first);
    }
    for (const cli_command *const *command = cli_commands; *command; command++) {
        const char *name = (*command)->name;
        if (strchr(name, ' ') && strncmp(name, words, group) == 0)
            cli_guess_weigh(&guess, name, strchr(name, ' ') + 1);
    }
    sheaf_error_set(&c->error, "there is no command \"%s\"", words);
    cli_guess_suggest(&guess, "sheaf ", &c->error);
    return SHEAF_USAGE;
}

/* Until there is a command, the words so far are the only operand. */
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
        sheaf_vec_push(&c->given, (cli_setting){word, ""});
        return SHEAF_OK;
    }
    const char *words =
        c->operands.count ? sheaf_arena_format(&c->arena, "%s %s", c->operands.at[0], word) : word;
    c->operands.count = 0;
    for (const cli_command *const *command = cli_commands; *command; command++) {
        const char *rest = sheaf_after((*command)->name, words);
        if (!rest || (*rest && *rest != ' '))
            continue;
        if (!(*command)->run)
            return sheaf_fail(&c->error, SHEAF_REFUSED,
                              "%s needs librabbitmq, and this sheaf was built without it", words);
        if (*rest)
            sheaf_vec_push(&c->operands, words);
        else
            c->command = *command;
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
    c->store_path = cli_value(c, "db");
    if (!c->store_path)
        c->store_path = from_environment && *from_environment ? from_environment : "sheaf.db";
    return status;
}

sheaf_status cli_check_operands(cli *c)
{
    const cli_command *command = c->command;
    if (c->operands.count < (size_t)command->fewest)
        return sheaf_fail(&c->error, SHEAF_USAGE, "%s needs %s", command->name, command->operands);
    if (command->most != CLI_ANY && c->operands.count > (size_t)command->most)
        return sheaf_fail(&c->error, SHEAF_USAGE, "\"%s\" is one argument too many for %s",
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
        sheaf_vec_push(&c->given, (cli_setting){"json", ""});
    else if (!has_syntaxes && sheaf_file_ends_in(path, "csv jsonl xml nt nq ttl rdf jsonld"))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "%s writes JSON, or text with tabs; end %s in .json or .tsv",
                          c->command->name, path);
    return SHEAF_OK;
}

const char *cli_value(const cli *c, const char *name)
{
    for (size_t i = c->given.count; i--;)
        if (sheaf_equal(c->given.at[i].name, name))
            return c->given.at[i].value;
    return NULL;
}

sheaf_status cli_number(cli *c, const char *name, int64_t least, int64_t *number)
{
    const char *value = cli_value(c, name);
    if (!value ||
        (sheaf_str_number(sheaf_str_of(value), number) && *number >= least && *number <= INT32_MAX))
        return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE,
                      "--%s takes a whole number from %lld to %d, not \"%s\"", name,
                      (long long)least, INT32_MAX, value);
}

sheaf_status cli_seconds(cli *c, const char *name, double *seconds)
{
    enum {
        DAY = 24 * 60 * 60
    };
    const char *value = cli_value(c, name);
    if (!value)
        return SHEAF_OK;
    char *end;
    *seconds = strtod(value, &end);
    if (!*end && sheaf_made_of(value, SHEAF_DIGITS ".") && *seconds <= DAY)
        return SHEAF_OK;
    return sheaf_fail(&c->error, SHEAF_USAGE,
                      "--%s takes seconds, such as 30 or 0.5, up to %d; not \"%s\"", name, DAY,
                      value);
}

sheaf_status cli_jobs(cli *c, int usual, int most, size_t *jobs)
{
    int64_t number = usual;
    if (cli_number(c, "jobs", 1, &number))
        return SHEAF_USAGE;
    *jobs = (size_t)number;
    return number <= most ? SHEAF_OK
                          : sheaf_fail(&c->error, SHEAF_USAGE, "--jobs takes at most %d", most);
}
