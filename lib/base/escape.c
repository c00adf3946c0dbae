#include "base/escape.h"

void sheaf_escape_byte(sheaf_buf *out, char escape_char, char byte)
{
    static const char digits[] = "0123456789ABCDEF";
    const char escape[] = {escape_char, digits[(unsigned char)byte >> 4], digits[byte & 15]};
    sheaf_buf_add(out, (sheaf_str){escape, sizeof escape});
}

void sheaf_escape(sheaf_buf *out, sheaf_str text, char escape_char, const char *keep)
{
    size_t unwritten = 0;
    for (size_t i = 0; i < text.size; i++) {
        if (sheaf_is_alnum(text.at[i]) || sheaf_one_of(text.at[i], keep))
            continue;
        sheaf_buf_add(out, (sheaf_str){text.at + unwritten, i - unwritten});
        sheaf_escape_byte(out, escape_char, text.at[i]);
        unwritten = i + 1;
    }
    sheaf_buf_add(out, sheaf_str_from(text, unwritten));
}

static int digit_value(char c)
{
    if (c >= '0' && c <= '9')
        return c - '0';
    int lower = c | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

bool sheaf_unescape(sheaf_buf *out, sheaf_str text, char escape_char)
{
    for (size_t i = 0; i < text.size; i++) {
        char c = text.at[i];
        if (c == escape_char && i + 2 < text.size && digit_value(text.at[i + 1]) >= 0 &&
            digit_value(text.at[i + 2]) >= 0) {
            c = (char)(digit_value(text.at[i + 1]) * 16 + digit_value(text.at[i + 2]));
            i += 2;
        }
        if (!c)
            return false;
        sheaf_buf_char(out, c);
    }
    return true;
}
