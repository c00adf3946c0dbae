/*
 * The metadata formats that sheaf knows: how each is recognised, read, checked and written. A new
 * one is a row of the table in formats.c, and a crosswalk in pipeline/derive/crosswalks/.
 *
 * A format needs no row to be stored and served. It then has the traits of a zeroed row.
 */
#ifndef SHEAF_OAI_FORMATS_H
#define SHEAF_OAI_FORMATS_H

#include "oai/protocol.h"
#include "rdf/reader.h"

/* A stylesheet that gives Dublin Core for an item that came with none. */
typedef struct {
    const char *file; /* its name in pipeline/derive/crosswalks/; NULL if the format has none */
    const char *name; /* of the format, as provenance shows it after "crosswalk from" */
    /*
     * The stylesheet is tried on any record that contains this text, whatever the record's prefix,
     * since one format often lies inside another. Use the part of the namespace that all versions
     * of the format share.
     */
    const char *sought_text;
} sheaf_crosswalk;

/* What a record must be for OAI-PMH to serve it as it is. See store/records/invalid.h. */
typedef enum {
    SHEAF_CHECK_NAMESPACE,   /* its root is in the format's namespace; else it is not served */
    SHEAF_CHECK_DUBLIN_CORE, /* it follows oai_dc.xsd; else a mended copy is served */
    SHEAF_CHECK_NOTHING,     /* what is served is always sheaf's own work */
} sheaf_format_check;

/* What sheaf itself writes in a format. hub/record.c has the writers. */
typedef enum {
    SHEAF_WRITES_NOTHING,     /* only the items with a stored record have the format */
    SHEAF_WRITES_DUBLIN_CORE, /* Dublin Core, for every item that has no stored record */
    SHEAF_WRITES_MAP, /* every item's Resource Map; a record that comes in must be a map too */
} sheaf_format_writing;

typedef struct {
    /* Recognising. All three are NULL in a row that has only a crosswalk. */
    const char *prefix; /* the usual metadataPrefix, for input that names none */
    const char *ns;     /* of the root element */
    const char *schema; /* for ListMetadataFormats, if the records give no schemaLocation */

    /* Reading. */
    sheaf_crosswalk crosswalk;
    sheaf_rdf_reader
        *read_statements; /* unless NULL, a record is RDF and may hold a Resource Map */
    bool promises_maps;   /* validation expects a map in every record with this prefix */

    sheaf_format_check check;
    /* A format that is written needs a fixed id in the store: see store/items/formats.h. */
    sheaf_format_writing writes;
} sheaf_oai_format;

/* Return the row at `index`, or NULL past the last. Crosswalks are tried in this order. */
const sheaf_oai_format *sheaf_oai_format_at(size_t index);

/* Find a format by its usual prefix. Returns NULL if the table has none. */
const sheaf_oai_format *sheaf_oai_format_named(const char *prefix);

/* Find a format by the namespace of its root element. Returns NULL if the table has none. */
const sheaf_oai_format *sheaf_oai_format_of(const char *ns);

/* Tell what sheaf writes in the format with this prefix, which need not be in the table. */
sheaf_format_writing sheaf_oai_prefix_writes(const char *prefix);

/* The rows of the two formats that every store has. */
extern const sheaf_oai_format *const sheaf_oai_dc_format, *const sheaf_oai_ore_format;

#endif
