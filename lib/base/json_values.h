/* Reading values one at a time from a JSON array, JSON Lines or concatenated JSON. */
#ifndef SHEAF_BASE_JSON_VALUES_H
#define SHEAF_BASE_JSON_VALUES_H

#include "base/json.h"
#include "base/window.h"

/* Before use, set `window.input`, which must be UTF-8, and zero the rest. */
typedef struct {
    sheaf_window window;
    sheaf_str raw; /* the latest value as it appears in the file */
    size_t taken;
    sheaf_buf text;
    long array_line; /* the line where the open array starts, or 0 */
    bool has_begun, has_had_array, is_by_line;
} sheaf_json_values;

/*
 * Read the next value, which the caller releases, and set the input's line. Returns SHEAF_END when
 * no value is left. Numbers become strings, so that 1.10 stays as it was typed. After
 * SHEAF_BAD_INPUT, the caller may go on reading.
 */
SHEAF_CHECKED sheaf_status sheaf_json_next_value(sheaf_json_values *values, json_t **value,
                                                 sheaf_error *error);

void sheaf_json_values_free(sheaf_json_values *values);

#endif
