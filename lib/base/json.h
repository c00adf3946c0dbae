/* Small helps for writing JSON with jansson. */
#ifndef SHEAF_BASE_JSON_H
#define SHEAF_BASE_JSON_H

#include "base/buf.h"

#include <jansson.h>

/* A string, or null for NULL. Bytes that are not UTF-8 become U+FFFD. */
json_t *sheaf_json_text(const char *text);

/* Appends `value` on one line, without a line end, and releases it. */
void sheaf_json_write(sheaf_buf *out, json_t *value);

#endif
