/* Source kinds: the ways in which items come. pipeline/sources/kind_table.h has a row for each. */
#ifndef SHEAF_PIPELINE_SOURCES_KINDS_H
#define SHEAF_PIPELINE_SOURCES_KINDS_H

#include <stdbool.h>

/* The names of the kinds. They are part of the file format. */
#define SHEAF_SOURCE_FILE "file"
#define SHEAF_SOURCE_OAI "oai"
#define SHEAF_SOURCE_CRAWL "crawl"
#define SHEAF_SOURCE_HUBZERO "hubzero"
#define SHEAF_SOURCE_LIST "list"
#define SHEAF_SOURCE_LDP "ldp"

typedef struct {
    const char *name;
    const char *command;    /* the command, or job, that gathers such a source; NULL if none does */
    bool is_gathered;       /* an operation fetches it from the network; GATHERED_KIND sets this */
    bool has_url;           /* it is known by a URL, not a file name; GATHERED_KIND sets this too */
    bool has_any_start;     /* one source may be gathered from several URLs */
    bool joins_other_kinds; /* its input may be added to a source of another kind */
    bool holds_lists;       /* it holds people's lists, and nothing else may be added to it */
} sheaf_source_kind;

/* Find a kind by its name. An unknown name gives a kind that has no name and no traits. */
const sheaf_source_kind *sheaf_source_kind_named(const char *name);

/* Find the kind that a command or job gathers. Returns NULL if there is none. */
const sheaf_source_kind *sheaf_source_kind_gathered_by(const char *command);

#endif
