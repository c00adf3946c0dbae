#include "pipeline/sources/kinds.h"

#include "base/str.h"

#define GATHERED_KIND(operation, ...) {.is_gathered = true, .has_url = true, __VA_ARGS__},
#define LOCAL_KIND(...) {__VA_ARGS__},

static const sheaf_source_kind kinds[] = {
#include "pipeline/sources/kind_table.h"
    {0},
};

const sheaf_source_kind *sheaf_source_kind_named(const char *name)
{
    const sheaf_source_kind *kind = kinds;
    while (kind->name && !sheaf_equal(kind->name, name))
        kind++;
    return kind;
}

const sheaf_source_kind *sheaf_source_kind_gathered_by(const char *command)
{
    for (const sheaf_source_kind *kind = kinds; kind->name; kind++)
        if (sheaf_same(kind->command, command))
            return kind;
    return NULL;
}
