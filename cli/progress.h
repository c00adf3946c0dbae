/* One line of progress on standard error, if that is a terminal. The caller keeps threads apart. */
#ifndef SHEAF_CLI_PROGRESS_H
#define SHEAF_CLI_PROGRESS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *unit; /* in the plural */
    bool is_wanted, is_shown;
    double started;
} cli_progress;

cli_progress cli_progress_begin(const char *unit);

/* `taken` have come since the start, and `left` are still to; that is negative when
 * unknown. */
void cli_progress_show(cli_progress *progress, int64_t taken, int64_t left);

/* Wipes the line, before a message and at the end. */
void cli_progress_clear(cli_progress *progress);

#endif
