/* The options of `map` and `enrich`, which `queue map` and `queue enrich` share. */
#ifndef SHEAF_CLI_RECIPES_RECIPES_H
#define SHEAF_CLI_RECIPES_RECIPES_H

#include "cli/cli.h"
#include "ops/recipes/recipes.h"

// clang-format off
#define CLI_OPTIONS_MAPPING \
    {"format", "PREFIX", "the records to map, or json (default: the batch's only format)", 0}, \
    {"to", "PREFIX", "the format to make, or graph (default: by the first result)", 0}
#define CLI_OPTIONS_BATCH \
    {"source", "NAME", "only this source, now and later", 0}, \
    {"set", "SPEC", "only this set and its subsets, now and later", 0}, \
    {"where", "SPARQL", "only the items that a SELECT, or a pattern with ?item, gives now", 0}
// clang-format on

/* Return the request that the operands and those options make. */
sheaf_recipe_request cli_recipe_request(const cli *c, sheaf_recipe_kind kind);

#endif
