/* Writing a selection of items to a file. */
#ifndef SHEAF_HUB_EXPORT_H
#define SHEAF_HUB_EXPORT_H

#include "base/file.h"
#include "hub/record.h"
#include "rdf/writer.h"

typedef struct sheaf_export_syntax sheaf_export_syntax;

/* One export. Set the first group of fields and zero the rest. */
typedef struct {
    const sheaf_export_syntax *syntax;
    const char *format;   /* NULL for the syntax's default */
    const char *set;      /* may be NULL */
    const char **sources; /* with none, all sources are exported */
    size_t source_count;
    bool has_bom; /* CSV starts with a byte order mark */
    bool of_originals;
    const char *as_of; /* a change set's number or a date; may be NULL */
    const sheaf_reporter *reporter;

    sheaf_hub hub;
    sheaf_xml_parser_cache parser_cache;
    int64_t date; /* of the snapshot */
    sheaf_output *output;
    const sheaf_format *chosen;
    sheaf_item_walk walk;
    size_t sources_begun;
    int64_t stand_ins;    /* in an export of originals, how many items came in another format */
    int64_t other_format; /* the format of the first such item */
    sheaf_arena arena;    /* one item's strings */
    sheaf_stored_record record;
    sheaf_dc dc;
} sheaf_export;

struct sheaf_export_syntax {
    const char *name;
    const char *aliases;       /* other names and file endings, between spaces */
    const sheaf_rdf_form *rdf; /* NULL unless it is an RDF syntax */
    sheaf_status (*write)(sheaf_export *export, sheaf_error *error);
};

#define SHEAF_EXPORT_SYNTAX_NAMES "nt, nq, ttl, rdf, jsonld, xml, jsonl, csv"

/* Find a syntax by its name or an alias. Returns NULL for an unknown name. */
const sheaf_export_syntax *sheaf_export_syntax_named(const char *name);

/* Write an export from one snapshot of the store. Call this between transactions. */
SHEAF_CHECKED sheaf_status sheaf_export_run(sheaf_export *export, sheaf_store *store,
                                            sheaf_output *output, sheaf_error *error);

/*
 * Give a syntax's writer the next item. Returns false at the end, or if `*status` is or becomes a
 * failure.
 */
bool sheaf_export_next(sheaf_export *export, sheaf_item *item, sheaf_status *status,
                       sheaf_error *error);

sheaf_status sheaf_export_rdf(sheaf_export *export, sheaf_error *error);
sheaf_status sheaf_export_jsonl(sheaf_export *export, sheaf_error *error);
sheaf_status sheaf_export_csv(sheaf_export *export, sheaf_error *error);

#endif
