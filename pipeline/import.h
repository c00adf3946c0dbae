/* Importing one file, whole or not at all. */
#ifndef SHEAF_PIPELINE_IMPORT_H
#define SHEAF_PIPELINE_IMPORT_H

#include "base/input.h"
#include "pipeline/sources.h"
#include "pipeline/tally.h"
#include "rdf/reader.h"

/* Set the first group of fields, which may be NULL, and zero the rest. */
typedef struct {
    const char *source_name;
    bool mirror;
    const char *format, *base;
    sheaf_contexts contexts;
    const sheaf_reporter *reporter;

    sheaf_store *store;
    sheaf_source_request request;
    const sheaf_source *source;
    sheaf_input input;
    sheaf_tally tally;
} sheaf_import;

/* "-" is standard input. */
SHEAF_CHECKED sheaf_status sheaf_import_file(sheaf_import *import, sheaf_store *store,
                                             const char *path, sheaf_error *error);

/* One for each kind of file. They run inside the transaction, and open the source. */
SHEAF_CHECKED sheaf_status sheaf_import_csv(sheaf_import *import, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_import_response(sheaf_import *import, sheaf_error *error);
SHEAF_CHECKED sheaf_status sheaf_import_map(sheaf_import *import, sheaf_error *error);

#endif
