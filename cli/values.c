/* Reading the values of options. */
#include "base/iri.h"
#include "cli/cli.h"

#include <stdlib.h>

const char *cli_value(const cli *c, const char *name)
{
    for (size_t i = c->given.count; i--;)
        if (sheaf_equal(c->given.at[i].name, name))
            return c->given.at[i].value;
    return NULL;
}

bool cli_has(const cli *c, const char *name)
{
    return cli_value(c, name) != NULL;
}

sheaf_status cli_number(cli *c, const char *name, int64_t least, int64_t *number)
{
    const char *value = cli_value(c, name);
    if (!value ||
        (sheaf_str_number(sheaf_str_of(value), number) && *number >= least && *number <= INT32_MAX))
        return SHEAF_OK;
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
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
    return sheaf_fail(&c->op.error, SHEAF_USAGE,
                      "--%s takes seconds, such as 30 or 0.5, up to %d; not \"%s\"", name, DAY,
                      value);
}

sheaf_status cli_at_once(cli *c, int most, size_t *count)
{
    int64_t number = (int64_t)*count;
    if (cli_number(c, "jobs", 1, &number))
        return SHEAF_USAGE;
    *count = (size_t)number;
    return number <= most ? SHEAF_OK
                          : sheaf_fail(&c->op.error, SHEAF_USAGE, "--jobs takes at most %d", most);
}

sheaf_status cli_iri(cli *c, const char *name, const char **iri)
{
    const char *given = cli_value(c, name);
    *iri = given ? sheaf_iri_resolve(&c->op.arena, NULL, sheaf_str_of(given)) : NULL;
    if (given && !*iri)
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "--%s takes an absolute IRI, such as https://example.org/, not \"%s\"",
                          name, given);
    return SHEAF_OK;
}

sheaf_item_name cli_item(const cli *c, const char *name)
{
    return (sheaf_item_name){.name = name, .source = cli_value(c, "source")};
}
