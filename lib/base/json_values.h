/*
 * Reads the values in a JSON array, in JSON Lines, or one after another, without holding them all.
 */
#ifndef SHEAF_BASE_JSON_VALUES_H
#define SHEAF_BASE_JSON_VALUES_H

#include "base/json.h"
#include "base/window.h"

/* Set the window's input, which must be UTF-8, and zero the rest. */
typedef struct {
    sheaf_window window;
    sheaf_str raw; /* the latest value as it stands in the file */
    size_t taken;
    sheaf_buf text;
    long array_line; /* of the array that is open, or 0 */
    bool has_begun, has_had_array, is_by_line;
} sheaf_json_values;

/*
 * Gives the next value, which the caller releases, and sets the input's line; SHEAF_END at the
 * end. Numbers come as strings, so that 1.10 stays as it was typed. After SHEAF_BAD_INPUT, the
 * reading can go on.
 */
SHEAF_CHECKED sheaf_status sheaf_json_next_value(sheaf_json_values *values, json_t **value,
                                                 sheaf_error *error);

void sheaf_json_values_free(sheaf_json_values *values);

#endif
