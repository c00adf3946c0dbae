/*
 * Messages, data and one line of progress share the terminal, and any thread may write to it.
 * Progress shows only where standard error is one.
 */
#ifndef SHEAF_CLI_TERMINAL_H
#define SHEAF_CLI_TERMINAL_H

#include "base/buf.h"

#include <stdio.h>

/* Say one line on standard error, with nothing in it that a terminal would obey. */
void cli_say(const char *format, ...) SHEAF_PRINTF(1);

/*
 * Return standard output, which on a terminal wipes the progress first. Close it unless it is
 * stdout.
 */
FILE *cli_standard_output(void);

/* Tell whether the terminal may get bold type. */
bool cli_may_emphasise(void);

/* Tell whether a write to standard output has failed because nobody reads the pipe. */
bool cli_reader_has_gone(void);

typedef struct {
    const char *unit; /* in the plural */
    double started;
} cli_progress;

cli_progress cli_progress_begin(const char *unit);

/*
 * Show that `taken` have been done since the start, and that `left` are still to do. `left` is
 * negative when it is unknown.
 */
void cli_progress_show(const cli_progress *progress, int64_t taken, int64_t left);

/* Start a clock, which shows how long the work has taken whenever it has nothing to count. */
void cli_clock_start(const char *work);

/* Stop the clock, and wipe the progress. */
void cli_clock_stop(void);

#endif
