/* Helpers for reading and writing JSON with jansson. */
#ifndef SHEAF_BASE_JSON_H
#define SHEAF_BASE_JSON_H

#include "base/buf.h"

#include <jansson.h>

/*
 * Create a JSON string, or JSON null if `text` is NULL. Bytes that are not UTF-8 become U+FFFD. The
 * caller owns the reference.
 */
json_t *sheaf_json_text(const char *text);

/*
 * Create a JSON string from arbitrary bytes by reading them as Latin-1, since JSON holds only
 * Unicode. The caller owns the reference.
 */
json_t *sheaf_json_latin_1(sheaf_str bytes);

/* Append `value` as a single line with no line end, and release the reference to it. */
void sheaf_json_write(sheaf_buf *out, json_t *value);

/*
 * The state of a scan through JSON text. jansson parses only whole values, so long text is split
 * into values with this first.
 */
typedef struct {
    int depth;
    bool in_string, is_escaped;
} sheaf_json_scan;

/* Advance the scan over the byte `c`. */
static inline void sheaf_json_step(sheaf_json_scan *scan, char c)
{
    if (scan->in_string) {
        scan->in_string = scan->is_escaped || c != '"';
        scan->is_escaped = !scan->is_escaped && c == '\\';
    } else {
        scan->in_string = c == '"';
        scan->depth += (c == '[' || c == '{') - (c == ']' || c == '}');
    }
}

/* Return the string member `key`, which `object` owns, or NULL if it is missing or not a string. */
static inline const char *sheaf_json_string(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

#endif
