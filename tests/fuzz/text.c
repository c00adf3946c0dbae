/* CSV and robots.txt. */
#include "base/csv.h"
#include "base/recode.h"
#include "crawler/robots.h"
#include "tests/fuzz/targets.h"

static void check_values(sheaf_str cell)
{
    sheaf_arena arena = {0};
    sheaf_buf joined = {0};
    for (sheaf_str rest = cell, value; sheaf_csv_next_value(&rest, &arena, &value);)
        sheaf_csv_add_value(&joined, value);
    sheaf_str again = sheaf_buf_str(&joined);
    for (sheaf_str value, same; sheaf_csv_next_value(&cell, &arena, &value);)
        fuzz_require(sheaf_csv_next_value(&again, &arena, &same) && sheaf_str_equal(value, same),
                     "values read back as they were written");
    sheaf_buf_free(&joined);
    sheaf_arena_free(&arena);
}

static void check_row(const sheaf_csv_reader *row)
{
    sheaf_buf text = {0};
    for (size_t i = 0; i < row->cells.count; i++) {
        check_values(row->cells.at[i]);
        sheaf_buf_put(&text, i ? "," : "");
        sheaf_csv_write_cell(&text, row->cells.at[i]);
    }
    sheaf_input input = fuzz_input(sheaf_buf_str(&text));
    sheaf_csv_reader again = {.window.input = &input, .separator = ','};
    sheaf_error error = {0};
    fuzz_require_ok(sheaf_csv_read_row(&again, &error), &error, "a written row can be read");
    fuzz_require(again.cells.count == row->cells.count, "a row keeps its width");
    for (size_t i = 0; i < row->cells.count; i++)
        fuzz_require(sheaf_str_equal(row->cells.at[i], again.cells.at[i]),
                     "cells read back as they were written");
    sheaf_csv_reader_free(&again);
    sheaf_buf_free(&text);
}

static void read_rows(sheaf_input *input, char separator)
{
    sheaf_input_rewind(input);
    sheaf_csv_reader reader = {.window.input = input, .separator = separator};
    sheaf_error error = {0};
    int checks_left = 8; /* each takes a reader of its own, which is slow under a sanitizer */
    for (sheaf_status status;
         (status = sheaf_csv_read_row(&reader, &error)) != SHEAF_END && status != SHEAF_LIMIT;) {
        fuzz_require_verdict(status, &error);
        if (!status && checks_left-- > 0)
            check_row(&reader);
    }
    sheaf_error_clear(&error);
    sheaf_csv_reader_free(&reader);
}

void fuzz_csv(sheaf_str bytes)
{
    sheaf_input input = fuzz_input(bytes);
    sheaf_error error = {0};
    sheaf_status status = sheaf_recode(&input, NULL, &fuzz_reporter, &error);
    fuzz_require_verdict(status, &error);
    for (const char *separator = ",\t"; *separator && !status; separator++)
        read_rows(&input, *separator);
    sheaf_input_close(&input);
}

/* The last line also serves as the path that is asked about. */
void fuzz_robots(sheaf_str bytes)
{
    sheaf_robots robots = {0};
    sheaf_robots_read(&robots, bytes, "sheaf");
    sheaf_str path = {0};
    while (sheaf_str_split(&bytes, "\n", &path))
        continue;
    sheaf_robots_allow(&robots, sheaf_arena_join(&robots.arena, "http://example.org",
                                                 sheaf_arena_copy(&robots.arena, path)));
    fuzz_require(sheaf_robots_allow(&robots, "http://example.org/robots.txt"),
                 "robots.txt itself is allowed");
    fuzz_require(robots.delay >= 0, "a delay is a number, and not negative");
    sheaf_robots_free(&robots);
}
