/* Importing files, folders and databases. docs/importing.md says what each may hold. */
#ifndef SHEAF_PIPELINE_IMPORT_H
#define SHEAF_PIPELINE_IMPORT_H

#include "pipeline/tally.h"
#include "rdf/reader.h"

/*
 * Tells the import to read `column` as if it were named `as`. If `as` is empty, the column is left
 * out without a warning.
 */
typedef struct {
    const char *column, *as;
    bool was_used; /* set by the import once it meets the column */
} sheaf_column_alias;

/* Callbacks that report on an import. Any of them may be NULL. */
typedef struct {
    void (*progress)(void *context, int64_t records);
    /* Called in a dry run, for each item or graph that would change. */
    sheaf_status (*change)(void *context, sheaf_outcome outcome, const char *identifier,
                           sheaf_error *error);
    /* Called for each source after a successful import. `from` names its input. */
    sheaf_status (*summary)(void *context, const char *from, const char *source,
                            const sheaf_tally *tally, sheaf_error *error);
    void *context;
} sheaf_import_listener;

/* The options of an import. Any pointer may be NULL. */
typedef struct {
    const char *source_name;
    bool mirror;
    const char *id_prefix; /* is saved as the source's id-prefix setting */
    bool replaces;         /* change other sources' items without a warning */
    const char *format, *base, *encoding;
    /* If set, the input is read as RDF and kept as the named graph with this IRI. */
    const char *graph;
    sheaf_column_alias *aliases;
    size_t alias_count;
    sheaf_contexts contexts;
    /* The item ids and graph names that files have taken, in this call and in earlier ones. */
    sheaf_table *file_ids;
    bool keeps_going; /* set faulty rows and files aside instead of failing */
    bool syncs;       /* delete the sources' items that the input lacks */
    bool is_dry_run;
    const sheaf_reporter *reporter;
    sheaf_import_listener listener;
} sheaf_import_options;

/* Fail unless `alias.as` is empty or is a column name that the import knows. */
SHEAF_CHECKED sheaf_status sheaf_column_alias_check(sheaf_column_alias alias, sheaf_error *error);

/* Import files and folders in one transaction of its own. The path "-" is standard input. */
SHEAF_CHECKED sheaf_status sheaf_import_paths(sheaf_store *store,
                                              const sheaf_import_options *options,
                                              const char *const *paths, size_t count,
                                              sheaf_error *error);

/* Where to find a HUBzero hub and its database. */
typedef struct {
    const char *option_file; /* the path of a MariaDB or MySQL client option file */
    const char *table_prefix;
    const char *url;
} sheaf_hubzero;

/*
 * Import a HUBzero hub's public resources and publications in one transaction of its own.
 * `keeps_going` and `syncs` are always on, whatever the options say.
 */
SHEAF_CHECKED sheaf_status sheaf_import_hubzero(sheaf_store *store,
                                                const sheaf_import_options *options,
                                                const sheaf_hubzero *hub, sheaf_error *error);

#endif
