/* What an operation returns: its outcome in words for a person, and as JSON for a program. */
#ifndef SHEAF_OPS_RESULT_H
#define SHEAF_OPS_RESULT_H

#include "base/arena.h"
#include "base/json.h"

/* Start it zeroed, and free it whether or not the operation succeeds. */
typedef struct {
    SHEAF_VEC(const char *) lines; /* the outcome in words; they may hold users' text, unescaped */
    json_t *json;                  /* an object, or NULL if the rows say it all */
    bool has_failures;             /* a part of the work failed, and the rest went on */
    bool needs_attention;          /* some input was set aside or withheld */
    sheaf_arena arena;             /* holds the lines */
} sheaf_result;

/* Add a line to the result's words. */
void sheaf_result_say(sheaf_result *result, const char *format, ...) SHEAF_PRINTF(2);

/* Add a hint to the end of the latest line, in the words of `reporter`. `subject` may be NULL. */
void sheaf_result_hint(sheaf_result *result, const sheaf_reporter *reporter, sheaf_hint hint,
                       const char *subject);

/* Replace the result's JSON. This takes over `json`. */
void sheaf_result_set_json(sheaf_result *result, json_t *json);

/* Free the result, and leave it zeroed. */
void sheaf_result_free(sheaf_result *result);

/* Return a time as a JSON string, or null for 0. */
json_t *sheaf_json_moment(int64_t moment);

#endif
