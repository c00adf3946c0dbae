#include "base/json_values.h"

#include "base/limits.h"

static bool is_space(int c)
{
    return c == ' ' || c == '\n' || c == '\r' || c == '\t' || c == '\x1A' ||
           c == '\x1E'; /* DOS EOF; RFC 7464's separator */
}

/* Move past the previous value and any white space, and return the next byte. */
static int skip_spaces(sheaf_json_values *v)
{
    int c;
    for (sheaf_window_advance(&v->window, v->taken); is_space(c = sheaf_window_at(&v->window, 0));)
        sheaf_window_advance(&v->window, 1);
    v->taken = 0;
    return c;
}

/* Measure the value at the window's start. In JSON Lines, a broken value ends with its line. */
static size_t measure_value(sheaf_json_values *v, int *deepest)
{
    sheaf_json_scan scan = {0};
    size_t size = 0;
    for (int c; (c = sheaf_window_at(&v->window, size)) != EOF;) {
        bool is_between = !scan.depth && !scan.in_string;
        if (((c == '\n' || c == '\r') && v->is_by_line) ||
            (size && is_between && (c == ',' || c == ']' || is_space(c))))
            break;
        sheaf_json_step(&scan, (char)c);
        size++;
        *deepest = scan.depth > *deepest ? scan.depth : *deepest;
        if (!is_between && scan.depth <= 0 && !scan.in_string)
            break;
    }
    return size;
}

/* Detect JSON Lines: the second line starts a new object, which it cannot do in indented JSON. */
static bool is_json_lines(sheaf_window *window)
{
    size_t at = sheaf_window_line_end(window, 0);
    while (is_space(sheaf_window_at(window, at)))
        at++;
    bool is_before_object = sheaf_window_at(window, at) == '{';
    sheaf_str first = sheaf_str_trim(sheaf_window_slice(window, 0, at));
    return is_before_object && !sheaf_one_of(first.at[first.size - 1], "[:");
}

static void quote_numbers(sheaf_str text, sheaf_buf *out)
{
    sheaf_json_scan scan = {0};
    bool in_number = false;
    sheaf_buf_clear(out);
    for (size_t i = 0; i <= text.size; i++) {
        char c = (char)(i < text.size ? text.at[i] : ' ');
        bool is_number =
            !scan.in_string && sheaf_one_of(c, in_number ? SHEAF_DIGITS "+-.eE" : SHEAF_DIGITS "-");
        if (is_number != in_number)
            sheaf_buf_char(out, '"');
        in_number = is_number;
        sheaf_buf_char(out, c);
        sheaf_json_step(&scan, c);
    }
}

static sheaf_status parse(sheaf_json_values *v, json_t **value, sheaf_error *error)
{
    int deepest = 0;
    v->taken = measure_value(v, &deepest);
    v->raw = sheaf_window_slice(&v->window, 0, v->taken);
    sheaf_status status = sheaf_window_check(&v->window, "one JSON value", v->taken, error);
    if (status)
        return status;
    if (deepest + (v->array_line > 0) > SHEAF_MAX_NESTING)
        return sheaf_fail(error, SHEAF_LIMIT, "JSON nests deeper than the limit of %d",
                          SHEAF_MAX_NESTING);
    json_error_t problem;
    quote_numbers(v->raw, &v->text);
    *value =
        json_loadb(v->text.at, v->text.size, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &problem);
    if (*value)
        return SHEAF_OK;
    v->window.input->line += sheaf_max(problem.line - 1, 0);
    return sheaf_fail(error, SHEAF_BAD_INPUT, "cannot be read as JSON: %s",
                      json_error_code(&problem) == json_error_null_character
                          ? "a string holds \\u0000"
                          : problem.text);
}

sheaf_status sheaf_json_next_value(sheaf_json_values *values, json_t **value, sheaf_error *error)
{
    *value = NULL;
    values->raw = sheaf_str_of("");
    int c = skip_spaces(values);
    if (!values->has_begun && c == '{')
        values->is_by_line = is_json_lines(&values->window);
    values->has_begun = true;
    /* Tolerate extra or missing commas between values, since the meaning is still clear. */
    for (; c == ',' || c == (values->array_line ? ']' : '['); c = skip_spaces(values)) {
        if (c != ',')
            values->array_line = c == '[' ? values->window.input->line : 0;
        values->has_had_array |= c == '[';
        values->taken = 1;
    }
    if (c != EOF)
        return parse(values, value, error);
    long open = values->array_line;
    values->array_line = 0;
    sheaf_status status = sheaf_window_check(&values->window, "", 0, error);
    if (!status && open)
        return sheaf_fail(error, SHEAF_BAD_INPUT,
                          "the file is cut short: it ends inside the array that starts on line %ld",
                          open);
    return status ? status : SHEAF_END;
}

void sheaf_json_values_free(sheaf_json_values *values)
{
    sheaf_window_free(&values->window);
    sheaf_buf_free(&values->text);
}
