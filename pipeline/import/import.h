/* Importing files, folders and databases. docs/importing.md says what each may hold. */
#ifndef SHEAF_PIPELINE_IMPORT_H
#define SHEAF_PIPELINE_IMPORT_H

#include "pipeline/tally.h"
#include "rdf/reader.h"

/* Has a column read as another. With an empty `as`, it is left out without a warning. */
typedef struct {
    const char *column, *as;
    bool was_used;
} sheaf_column_alias;

/* Hears how an import goes. Any function may be NULL. */
typedef struct {
    void (*progress)(void *context, int64_t records);
    /* In a dry run, for each item that would change. */
    sheaf_status (*change)(void *context, sheaf_outcome outcome, const char *identifier,
                           sheaf_error *error);
    /* For each source, after the transaction has ended well. */
    sheaf_status (*summary)(void *context, const char *from, const char *source,
                            const sheaf_tally *tally, sheaf_error *error);
    void *context;
} sheaf_import_listener;

/* Any pointer may be NULL. */
typedef struct {
    const char *source_name;
    bool mirror;
    const char *id_prefix; /* becomes the source's setting of that name */
    bool replaces;         /* so taking an item of another source's is no cause for a warning */
    const char *format, *base, *encoding;
    const char *graph; /* has the input read as RDF, and kept as the graph of this name */
    sheaf_column_alias *aliases;
    size_t alias_count;
    sheaf_contexts contexts;
    sheaf_table
        *file_ids;    /* the ids and names that files have been given, in this and earlier calls */
    bool keeps_going; /* sets faulty rows and files aside, where the import would fail */
    bool syncs;       /* deletes what the sources no longer have */
    bool is_dry_run;
    const sheaf_reporter *reporter;
    sheaf_import_listener listener;
} sheaf_import_options;

/* Fails unless the alias names a column that import knows. */
SHEAF_CHECKED sheaf_status sheaf_column_alias_check(sheaf_column_alias alias, sheaf_error *error);

/* Imports files and folders in one transaction. "-" is standard input. */
SHEAF_CHECKED sheaf_status sheaf_import_paths(sheaf_store *store,
                                              const sheaf_import_options *options,
                                              const char *const *paths, size_t count,
                                              sheaf_error *error);

typedef struct {
    const char *option_file; /* of a MariaDB or MySQL client */
    const char *table_prefix;
    const char *url;
} sheaf_hubzero;

/*
 * Imports a HUBzero hub's public resources and publications in one transaction. It always keeps
 * going, and syncs.
 */
SHEAF_CHECKED sheaf_status sheaf_import_hubzero(sheaf_store *store,
                                                const sheaf_import_options *options,
                                                const sheaf_hubzero *hub, sheaf_error *error);

#endif
