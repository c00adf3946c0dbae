/* Folding text: removing differences of case, accent and width, for searching and sorting. */
#ifndef SHEAF_BASE_FOLD_H
#define SHEAF_BASE_FOLD_H

#include "base/buf.h"

enum {
    SHEAF_MOST_FOLDED = 32
};

/* Fold and decompose a character into `folded`. Returns the count of characters, possibly 0. */
size_t sheaf_fold_character(int32_t code, int32_t folded[static SHEAF_MOST_FOLDED]);

/* Append the folded form of UTF-8 `text`. */
void sheaf_fold(sheaf_buf *out, sheaf_str text);

/* Append `text` folded, without quotes or other punctuation before its first letter or digit. */
void sheaf_fold_for_sorting(sheaf_buf *out, sheaf_str text);

/* Return the version of Unicode in use. Text may fold differently when this changes. */
const char *sheaf_fold_version(void);

#endif
