/* Converting a text file to UTF-8. A converted input reads from a temporary copy. */
#ifndef SHEAF_BASE_RECODE_H
#define SHEAF_BASE_RECODE_H

#include "base/input.h"

bool sheaf_charset_is_known(const char *charset);

/* Convert the input if its first bytes show it to be UTF-16 or UTF-32, else leave it alone. */
SHEAF_CHECKED sheaf_status sheaf_recode_wide(sheaf_input *input, sheaf_error *error);

/*
 * Convert the input to UTF-8. A byte order mark decides the encoding, or else `charset` if it is
 * not NULL. Failing both, text whose non-ASCII bytes are never valid UTF-8 is read as Windows-1252
 * with a warning, or is refused if the result looks wrong. Text that is partly UTF-8 is left as it
 * is.
 */
SHEAF_CHECKED sheaf_status sheaf_recode(sheaf_input *input, const char *charset,
                                        const sheaf_reporter *reporter, sheaf_error *error);

#endif
