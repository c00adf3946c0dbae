/* The items that `map` or `enrich` is to work on, and the recipe for them. */
#ifndef SHEAF_CLI_BATCH_H
#define SHEAF_CLI_BATCH_H

#include "cli/cli.h"
#include "pipeline/derive/derive.h"

// clang-format off
#define CLI_OPTIONS_MAPPING \
    {"format", "PREFIX", "the records to map, or json (default: the batch's only format)", 0}, \
    {"to", "PREFIX", "the format to make, or graph (default: by the first result)", 0}
#define CLI_OPTIONS_BATCH \
    {"source", "NAME", "only this source, now and later", 0}, \
    {"set", "SPEC", "only this set and its subsets, now and later", 0}, \
    {"where", "SPARQL", "only the items that a SELECT, or a pattern with ?item, gives now", 0}
// clang-format on

/* Set the first two fields, and zero the rest. */
typedef struct {
    cli *c;
    bool is_mapping;
    sheaf_recipe recipe; /* has no plan if the remembered ones are to be run again */
    sheaf_recipes known;
    sheaf_numbers items;
    int64_t selected_at;   /* the head of the log then */
    sheaf_numbers covered; /* the recipes whose items are all among them */
} cli_batch;

/* Reads the recipe's files, opens the store, and picks the items. */
SHEAF_CHECKED sheaf_status cli_batch_select(cli_batch *b, sheaf_store_mode mode);

/* Puts the recipe in force, in a write transaction. Its id stays 0 if there is none. */
void cli_batch_remember(cli_batch *b);
void cli_batch_free(cli_batch *b);

/*
 * Derive the records of the stale items, a commit at a time, and add to `tally`. This ends the
 * write transaction that the caller has begun.
 */
SHEAF_CHECKED sheaf_status cli_derive_stale(cli *c, sheaf_tally *tally);

#endif
