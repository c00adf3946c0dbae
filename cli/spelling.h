/* Finding the name that a mistyped one was meant for. */
#ifndef SHEAF_CLI_SPELLING_H
#define SHEAF_CLI_SPELLING_H

#include "base/status.h"
#include "base/str.h"

/* Set `typed`, and zero the rest. */
typedef struct {
    sheaf_str typed;
    const char *best; /* NULL while none is near enough */
    size_t distance;
} cli_guess;

/* Consider `name`, by how near `spelling` is to what was typed. Of equals, the first wins. */
void cli_guess_weigh(cli_guess *guess, const char *name, const char *spelling);

/* If a name is near enough, add it to the message as a suggestion, after `prefix`. */
void cli_guess_suggest(const cli_guess *guess, const char *prefix, sheaf_error *error);

#endif
