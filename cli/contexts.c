#include "cli/contexts.h"

#include "base/iri.h"

#include <errno.h>
#include <unistd.h>

/* Both a URL and a path may hold "=", so the path is the shortest ending that names a file. */
static const char *find_path(const char *value)
{
    for (size_t i = strlen(value); i--;)
        if (value[i] == '=' && access(value + i + 1, R_OK) == 0)
            return value + i + 1;
    return NULL;
}

static sheaf_status read_option(cli *c, const char *value, struct sheaf_context_file *context)
{
    const char *last = strrchr(value, '=');
    if (!last || !last[1] || !sheaf_iri_has_scheme(value))
        return sheaf_fail(&c->error, SHEAF_USAGE,
                          "--context takes URL=FILE, with an absolute URL; not \"%s\"", value);
    context->path = find_path(value);
    if (!context->path)
        return sheaf_fail(&c->error, SHEAF_IO, "%s: cannot read: %s", last + 1, strerror(errno));
    context->url =
        sheaf_iri_resolve(&c->arena, NULL, (sheaf_str){value, (size_t)(context->path - value) - 1});
    return SHEAF_OK;
}

sheaf_status cli_contexts(cli *c, sheaf_contexts *contexts)
{
    struct sheaf_context_file *files =
        sheaf_arena_alloc(&c->arena, (c->given.count + 1) * sizeof *files);
    *contexts = (sheaf_contexts){.at = files};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < c->given.count && !status; i++)
        if (sheaf_equal(c->given.at[i].name, "context"))
            status = read_option(c, c->given.at[i].value, &files[contexts->count++]);
    return status;
}
