/* Text without the differences of case, accent and width that searching and sorting pass over. */
#ifndef SHEAF_BASE_FOLD_H
#define SHEAF_BASE_FOLD_H

#include "base/buf.h"

enum {
    SHEAF_MOST_FOLDED = 32
};

/* What one character folds to, decomposed. Returns how many characters that is: perhaps none. */
size_t sheaf_fold_character(int32_t code, int32_t folded[static SHEAF_MOST_FOLDED]);

void sheaf_fold(sheaf_buf *out, sheaf_str text);

/* The same, less any quotes or other punctuation before the first letter or digit. */
void sheaf_fold_for_sorting(sheaf_buf *out, sheaf_str text);

/* Changes when folding does, with Unicode's version. */
const char *sheaf_fold_version(void);

#endif
