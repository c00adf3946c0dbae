/* Small helps for JSON, around jansson. */
#ifndef SHEAF_BASE_JSON_H
#define SHEAF_BASE_JSON_H

#include "base/buf.h"

#include <jansson.h>

/* A string, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
json_t *sheaf_json_text(const char *text);

/* JSON holds only Unicode, so here each byte stands as the character of its number. */
json_t *sheaf_json_latin_1(sheaf_str bytes);

/* Appends `value` on one line, without a line end, and releases it. */
void sheaf_json_write(sheaf_buf *out, json_t *value);

/* Where one stands in JSON text. jansson parses only whole values, so long text is cut by this. */
typedef struct {
    int depth;
    bool in_string, is_escaped;
} sheaf_json_scan;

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

/* A member that is a string; else NULL. */
static inline const char *sheaf_json_string(const json_t *object, const char *key)
{
    return json_string_value(json_object_get(object, key));
}

#endif
