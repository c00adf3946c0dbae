/* How hints are worded for someone at a command line. sheaf.fcgi uses them in its log. */
#ifndef SHEAF_CLI_HINTS_H
#define SHEAF_CLI_HINTS_H

#include "base/hint.h"

/* For the `hints` of a sheaf_reporter. */
extern const char *const cli_hints[SHEAF_HINT_COUNT];

#endif
