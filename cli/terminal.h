/*
 * Messages, data and one line of progress share the terminal, and any thread may write to it.
 * Progress shows only where standard error is one.
 */
#ifndef SHEAF_CLI_TERMINAL_H
#define SHEAF_CLI_TERMINAL_H

#include "base/buf.h"

#include <stdio.h>

/* One line on standard error, with nothing in it that a terminal would obey. */
void cli_say(const char *format, ...) SHEAF_PRINTF(1);

/* Standard output, which on a terminal first wipes the progress. Close it unless it is stdout. */
FILE *cli_standard_output(void);

/* Whether the terminal may get bold type. */
bool cli_may_emphasise(void);

/* Whether a write to standard output has failed because nobody reads the pipe. */
bool cli_reader_has_gone(void);

typedef struct {
    const char *unit; /* in the plural */
    bool is_wanted;
    double started;
} cli_progress;

cli_progress cli_progress_begin(const char *unit);

/*
 * `context` is a cli_progress. `taken` have come since the start, and `left` are still to; that is
 * negative when unknown.
 */
void cli_progress_show(void *context, int64_t taken, int64_t left);

/* From now until it is stopped, work that has nothing to count shows how long it has taken. */
void cli_clock_start(const char *work);

/* Also wipes the progress. */
void cli_clock_stop(void);

#endif
