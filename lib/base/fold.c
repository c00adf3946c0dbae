#include "base/fold.h"

#include "base/utf8.h"

#include <utf8proc.h>

/*
 * Check for a combining character that folding drops. Others, such as Devanagari vowel signs and
 * kana voicing marks, change the word and are kept.
 */
static bool is_accent(int32_t code)
{
    static const struct {
        int32_t low, high;
    } ranges[] = {
        {0x0300, 0x036F}, /* Latin, Greek and Cyrillic */
        {0x0591, 0x05C7}, /* Hebrew points */
        {0x064B, 0x065F}, /* Arabic vowels */
        {0x0670, 0x0670}, {0x1AB0, 0x1AFF}, {0x1DC0, 0x1DFF}, {0x20D0, 0x20FF}, {0xFE20, 0xFE2F},
    };
    for (size_t i = 0; i < SHEAF_COUNT(ranges) && code >= ranges[i].low; i++)
        if (code <= ranges[i].high)
            return utf8proc_category(code) == UTF8PROC_CATEGORY_MN;
    return false;
}

/* Return the ASCII spelling of a character that Unicode does not decompose, or NULL. */
static const char *plain_spelling(int32_t code)
{
    static const struct {
        int32_t code;
        const char *plain;
    } letters[] = {
        {L'æ', "ae"},  {L'ð', "d"},   {L'ø', "o"},   {L'þ', "th"},  {L'đ', "d"},
        {L'ħ', "h"},   {L'ı', "i"},   {L'ł', "l"},   {L'œ', "oe"},  {L'ŧ', "t"},
        {0x02B9, "'"}, {0x02BB, "'"}, {0x02BC, "'"}, {0x2018, "'"}, {0x2019, "'"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(letters) && code >= letters[i].code; i++)
        if (code == letters[i].code)
            return letters[i].plain;
    return NULL;
}

size_t sheaf_fold_character(int32_t code, int32_t folded[static SHEAF_MOST_FOLDED])
{
    utf8proc_int32_t parts[SHEAF_MOST_FOLDED];
    utf8proc_ssize_t size = utf8proc_decompose_char(
        code < 0 ? 0xFFFD : code, parts, SHEAF_MOST_FOLDED,
        UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT | UTF8PROC_CASEFOLD | UTF8PROC_IGNORE, NULL);
    size_t count = 0;
    for (utf8proc_ssize_t i = 0;
         i < size && count + 2 <= SHEAF_MOST_FOLDED && i < SHEAF_MOST_FOLDED; i++) {
        const char *plain = plain_spelling(parts[i]);
        if (!plain && !is_accent(parts[i]))
            folded[count++] = parts[i];
        for (; plain && *plain; plain++)
            folded[count++] = (unsigned char)*plain;
    }
    return count;
}

void sheaf_fold(sheaf_buf *out, sheaf_str text)
{
    while (text.size) {
        int32_t code = sheaf_utf8_next(&text);
        if (code >= 0 && code < 0x80) {
            sheaf_buf_char(out, sheaf_lower((char)code));
            continue;
        }
        int32_t folded[SHEAF_MOST_FOLDED];
        size_t count = sheaf_fold_character(code, folded);
        for (size_t i = 0; i < count; i++)
            sheaf_utf8_put(out, folded[i]);
    }
}

void sheaf_fold_for_sorting(sheaf_buf *out, sheaf_str text)
{
    sheaf_str start = text;
    for (sheaf_str rest = text;
         rest.size && utf8proc_category(sheaf_utf8_next(&rest)) > UTF8PROC_CATEGORY_NO;)
        start = rest;
    sheaf_fold(out, start.size ? start : text);
}

const char *sheaf_fold_version(void)
{
    return utf8proc_unicode_version();
}
