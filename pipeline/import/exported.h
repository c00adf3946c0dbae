/* Importing sheaf's own JSON Lines export, which restores both own and gathered items. */
#ifndef SHEAF_PIPELINE_IMPORT_EXPORTED_H
#define SHEAF_PIPELINE_IMPORT_EXPORTED_H

#include "base/json.h"
#include "pipeline/import/entry.h"

/* The state of reading an export. Set `run`, and zero the rest. */
typedef struct {
    import_run *run;
    import_entry entry;
    sheaf_dc dc;
    sheaf_ingest ingest; /* for the current source; set up at its first gathered item */

    /* The current line. */
    json_t *line;
    const char *hub_prefix; /* "oai:REPOSITORY-ID:" of the hub that wrote the line, or NULL */
    sheaf_oai_record record;
} import_exported;

/* Tell whether a JSON value is a line of an export. `value` may be NULL. */
bool sheaf_import_is_exported(const json_t *value);

/*
 * Import one line of an export, given both parsed and as `raw` text. A faulty line is handled by
 * sheaf_import_fault().
 */
SHEAF_CHECKED sheaf_status sheaf_import_read_exported(import_exported *exported, json_t *line,
                                                      sheaf_str raw, sheaf_error *error);

void sheaf_import_exported_free(import_exported *exported);

/*
 * Check `exported->line`, and fill in `entry`, `dc`, `hub_prefix` and `record` from it. This is in
 * exported_line.c.
 */
SHEAF_CHECKED sheaf_status sheaf_import_parse_exported(import_exported *exported,
                                                       sheaf_error *error);

#endif
