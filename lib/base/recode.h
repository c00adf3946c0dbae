/* Making a text file UTF-8. The input then reads from a temporary copy, if it had to change. */
#ifndef SHEAF_BASE_RECODE_H
#define SHEAF_BASE_RECODE_H

#include "base/input.h"

bool sheaf_charset_is_known(const char *charset);

/* Converts UTF-16 and UTF-32, which their first bytes give away, and leaves all else. */
SHEAF_CHECKED sheaf_status sheaf_recode_wide(sheaf_input *input, sheaf_error *error);

/*
 * A byte order mark decides, and then `charset` unless it is NULL. Else text with nothing of UTF-8
 * in it is read as Windows-1252, with a warning, or is refused if it reads badly as that. Text that
 * is UTF-8 only in part is left as it is.
 */
SHEAF_CHECKED sheaf_status sheaf_recode(sheaf_input *input, const char *charset,
                                        const sheaf_reporter *reporter, sheaf_error *error);

#endif
