/* The lines of sheaf's own JSON Lines export, which bring back own and gathered items alike. */
#ifndef SHEAF_PIPELINE_IMPORT_EXPORTED_H
#define SHEAF_PIPELINE_IMPORT_EXPORTED_H

#include "base/json.h"
#include "pipeline/import/entry.h"

/* Set `run`, and zero the rest. */
typedef struct {
    import_run *run;
    import_entry entry;
    sheaf_dc dc;
    sheaf_ingest ingest; /* for the intake at hand, once a gathered item has come for it */

    /* The line at hand. */
    json_t *line;
    const char *hub_prefix; /* "oai:REPOSITORY-ID:" as it was */
    sheaf_oai_record record;
} import_exported;

/* `value` may be NULL. */
bool sheaf_import_is_exported(const json_t *value);

/* Deals with the line's faults as sheaf_import_fault() does. */
SHEAF_CHECKED sheaf_status sheaf_import_read_exported(import_exported *exported, json_t *line,
                                                      sheaf_str raw, sheaf_error *error);

void sheaf_import_exported_free(import_exported *exported);

/* exported_line.c: fills `entry`, `dc`, `hub_prefix` and `record` from `line`. */
SHEAF_CHECKED sheaf_status sheaf_import_parse_exported(import_exported *exported,
                                                       sheaf_error *error);

#endif
