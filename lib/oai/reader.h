/* Reads an OAI-PMH response or a static repository, one record at a time, mending what it can. */
#ifndef SHEAF_OAI_READER_H
#define SHEAF_OAI_READER_H

#include "base/arena.h"
#include "base/input.h"

/* Lives until the callback returns. No string is NULL unless it says so. */
typedef struct {
    long line;
    const char *identifier, *datestamp; /* trimmed, and otherwise as they came */
    bool deleted;
    const char *const *sets;
    size_t set_count;
    const char *prefix;    /* the one that the response names, or NULL */
    bool is_static;        /* it is from a static repository */
    sheaf_str metadata;    /* self-contained XML; empty when there is none */
    const char *ns, *name; /* of the payload's root */
    const char *schema;    /* for that namespace, by xsi:schemaLocation; or "" */
    sheaf_str about;       /* each about element, with self-contained content */
    unsigned repairs;      /* see xml/repair.h */
    const char *fault;     /* why the record cannot be used, or NULL */
    sheaf_str bytes; /* the whole record before any repair; may be empty unless it has a fault */
} sheaf_oai_record;

/* Either callback may be NULL, and may return SHEAF_ENOUGH. */
typedef struct {
    sheaf_status (*record)(void *context, const sheaf_oai_record *record, sheaf_error *error);
    sheaf_status (*set)(void *context, const char *spec, const char *name, sheaf_error *error);
    void *context;
} sheaf_oai_handler;

/* What the response says besides its records. Starts zeroed; a string is NULL when absent. */
typedef struct {
    sheaf_arena arena;
    const char *verb; /* by the element that answers */
    bool is_static;
    bool is_selective; /* the request names a set or a date */
    const char *response_date, *base_url, *prefix;
    const char *repository_name, *granularity;
    const char *formats; /* the prefixes that it lists, between spaces */
    const char *token;   /* NULL at the end of the list */
    int64_t complete_list_size;
    const char *error_code; /* several stand between spaces */
    const char *error_message;
    unsigned repairs;    /* to the envelope */
    bool may_lack_token; /* stray text stands where one would */
    bool is_cut_short;   /* that is why the reading failed */
} sheaf_oai_page;

/*
 * A record beyond repair is handed over with its fault, and the reading goes on. An OAI error is no
 * failure either: it is left in `page`. Free that in any case.
 */
SHEAF_CHECKED sheaf_status sheaf_oai_read(sheaf_input *input, const sheaf_oai_handler *handler,
                                          sheaf_oai_page *page, sheaf_error *error);

/*
 * The token, read from the response's last bytes alone. False unless a tidy end of ListRecords with
 * a token stands there. Only reading the whole can confirm it.
 */
bool sheaf_oai_peek_token(sheaf_input *input, sheaf_buf *token);

/* Whether the page has this OAI error. */
bool sheaf_oai_page_says(const sheaf_oai_page *page, const char *code);

/* The page's OAI error as a failure; SHEAF_OK for none, or for the one that is `harmless`. */
SHEAF_CHECKED sheaf_status sheaf_oai_page_check(const sheaf_oai_page *page, const char *name,
                                                const char *harmless, sheaf_error *error);

void sheaf_oai_page_free(sheaf_oai_page *page);

#endif
