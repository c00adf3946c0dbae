#include "cli/gather/network.h"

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
        return sheaf_fail(&c->op.error, SHEAF_USAGE,
                          "--context takes URL=FILE, with an absolute URL; not \"%s\"", value);
    context->path = find_path(value);
    if (!context->path)
        return sheaf_fail(&c->op.error, SHEAF_IO, "%s: cannot read: %s", last + 1, strerror(errno));
    context->url = sheaf_iri_resolve(&c->op.arena, NULL,
                                     (sheaf_str){value, (size_t)(context->path - value) - 1});
    return SHEAF_OK;
}

sheaf_status cli_contexts(cli *c, sheaf_contexts *contexts)
{
    struct sheaf_context_file *files =
        sheaf_arena_alloc(&c->op.arena, (c->given.count + 1) * sizeof *files);
    *contexts = (sheaf_contexts){.at = files};
    sheaf_status status = SHEAF_OK;
    for (size_t i = 0; i < c->given.count && !status; i++)
        if (sheaf_equal(c->given.at[i].name, "context"))
            status = read_option(c, c->given.at[i].value, &files[contexts->count++]);
    return status;
}

sheaf_status cli_ca_file(cli *c, const char **path)
{
    *path = cli_value(c, "ca-file");
    return *path && access(*path, R_OK) != 0
               ? sheaf_fail(&c->op.error, SHEAF_IO, "%s: cannot read: %s", *path, strerror(errno))
               : SHEAF_OK;
}

sheaf_status cli_network(cli *c, sheaf_network *network)
{
    *network = SHEAF_USUAL_NETWORK;
    for (size_t i = 0; i < c->given.count; i++)
        if (sheaf_equal(c->given.at[i].name, "allow-host"))
            sheaf_hosts_allow(&network->hosts, c->given.at[i].value);
    int64_t retries = network->retries;
    sheaf_status status = cli_seconds(c, "delay", &network->delay);
    if (!status)
        status = cli_at_once(c, SHEAF_MOST_THREADS, &network->requests_at_once);
    if (!status)
        status = cli_number(c, "retries", 0, &retries);
    if (!status)
        status = cli_seconds(c, "timeout", &network->timeout);
    if (!status)
        status = cli_contexts(c, &network->contexts);
    if (!status)
        status = cli_ca_file(c, &network->ca_file);
    network->retries = (int)retries;
    return status;
}
