/* Reading an OAI-PMH response or static repository a record at a time, repairing broken XML. */
#ifndef SHEAF_OAI_READER_H
#define SHEAF_OAI_READER_H

#include "base/arena.h"
#include "base/input.h"

/* A record, valid until the callback returns. No string is NULL unless its comment says so. */
typedef struct {
    long line;
    const char *identifier, *datestamp; /* trimmed, but otherwise as received */
    bool deleted;
    const char *const *sets;
    size_t set_count;
    const char *prefix;    /* the metadataPrefix that the response names, or NULL */
    bool is_static;        /* the record is from a static repository */
    sheaf_str metadata;    /* self-contained XML; empty when there is none */
    const char *ns, *name; /* the namespace and name of the metadata's root element */
    const char *schema;    /* the xsi:schemaLocation for that namespace, or "" */
    sheaf_str about;       /* all <about> elements, each with self-contained content */
    unsigned repairs;      /* see xml/repair.h */
    const char *fault;     /* why the record cannot be used, or NULL */
    sheaf_str bytes;       /* the whole record before repair; may be empty if there is no fault */
} sheaf_oai_record;

/* Callbacks for records and sets. Either may be NULL, or return SHEAF_ENOUGH to stop reading. */
typedef struct {
    sheaf_status (*record)(void *context, const sheaf_oai_record *record, sheaf_error *error);
    sheaf_status (*set)(void *context, const char *spec, const char *name, sheaf_error *error);
    void *context;
} sheaf_oai_handler;

/* What a response says besides its records. Zero this before use. An absent string is NULL. */
typedef struct {
    sheaf_arena arena;
    const char *verb; /* the name of the element that holds the answer */
    bool is_static;
    bool is_selective; /* the request names a set or a date */
    const char *response_date, *base_url, *prefix;
    const char *repository_name, *granularity;
    const char *formats; /* the metadata prefixes listed, separated by spaces */
    const char *token;   /* the resumption token; NULL at the end of the list */
    int64_t complete_list_size;
    const char *error_code; /* several codes are separated by spaces */
    const char *error_message;
    unsigned repairs;    /* the repairs made outside the records */
    bool may_lack_token; /* there is stray text where a resumption token would be */
    bool is_cut_short;   /* reading failed because the response is truncated */
} sheaf_oai_page;

/*
 * Read a response. A record that cannot be repaired is passed to `handler` with its `fault` set,
 * and reading continues. An OAI-PMH error is not a failure either: it is stored in `page`. The
 * caller must free `page` even after a failure.
 */
SHEAF_CHECKED sheaf_status sheaf_oai_read(sheaf_input *input, const sheaf_oai_handler *handler,
                                          sheaf_oai_page *page, sheaf_error *error);

/*
 * Read the resumption token from the last bytes of the response alone. Returns false unless they
 * are a well-formed end of ListRecords with a resumption token. Only reading the whole response can
 * confirm the result.
 */
bool sheaf_oai_peek_token(sheaf_input *input, sheaf_buf *token);

/* Check whether the page has the OAI-PMH error `code`. */
bool sheaf_oai_page_says(const sheaf_oai_page *page, const char *code);

/*
 * Fail with SHEAF_REFUSED if the page has an OAI-PMH error, unless its only code is `harmless`. The
 * message starts with `name`.
 */
SHEAF_CHECKED sheaf_status sheaf_oai_page_check(const sheaf_oai_page *page, const char *name,
                                                const char *harmless, sheaf_error *error);

void sheaf_oai_page_free(sheaf_oai_page *page);

#endif
