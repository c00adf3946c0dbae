#include "base/utf8.h"

#include <errno.h>
#include <iconv.h>
#include <strings.h>
#include <utf8proc.h>

int32_t sheaf_utf8_decode(sheaf_str *rest)
{
    utf8proc_int32_t code;
    utf8proc_ssize_t size =
        utf8proc_iterate((const utf8proc_uint8_t *)rest->at, (utf8proc_ssize_t)rest->size, &code);
    size_t taken = size < 0 ? 1 : (size_t)size;
    rest->at += taken;
    rest->size -= taken;
    return size < 0 ? -1 : code;
}

void sheaf_utf8_put(sheaf_buf *out, int32_t code)
{
    utf8proc_ssize_t size = utf8proc_encode_char(code, (utf8proc_uint8_t *)sheaf_buf_room(out, 4));
    sheaf_buf_cut(out, out->size + (size_t)size);
}

static bool is_wide_space(int32_t code)
{
    return code >= 0x80 &&
           (code == 0x200B || code == 0xFEFF || utf8proc_category(code) == UTF8PROC_CATEGORY_ZS);
}

sheaf_str sheaf_utf8_trim(sheaf_str text)
{
    while ((text = sheaf_str_trim(text)).size) {
        size_t last = text.size - 1;
        while (last && text.size - last < 3 && (text.at[last] & 0xC0) == 0x80)
            last--;
        sheaf_str rest = text;
        sheaf_str end = sheaf_str_from(text, last);
        if (is_wide_space(sheaf_utf8_next(&rest)))
            text = rest;
        else if (is_wide_space(sheaf_utf8_next(&end)) && !end.size)
            text.size = last;
        else
            break;
    }
    return text;
}

bool sheaf_utf8_is_valid(sheaf_str text)
{
    while ((text = sheaf_utf8_skip_ascii(text)).size)
        if (sheaf_utf8_next(&text) < 0)
            return false;
    return true;
}

/*
 * Count the bytes of a malformed sequence that could begin a character, at least 1 (Unicode, table
 * 3-7).
 */
static size_t broken_size(sheaf_str text)
{
    const unsigned char *byte = (const unsigned char *)text.at;
    size_t whole = byte[0] > 0xF4 ? 1 : byte[0] >= 0xF0 ? 4 : byte[0] >= 0xE0 ? 3 : 1;
    unsigned low = byte[0] == 0xE0 ? 0xA0 : byte[0] == 0xF0 ? 0x90 : 0x80;
    unsigned high = byte[0] == 0xED ? 0x9F : byte[0] == 0xF4 ? 0x8F : 0xBF;
    size_t size = 1;
    for (; size < whole && size < text.size && byte[size] >= low && byte[size] <= high; size++) {
        low = 0x80;
        high = 0xBF;
    }
    return size;
}

bool sheaf_utf8_mend(sheaf_buf *out, sheaf_str text)
{
    sheaf_str unwritten = text;
    bool is_valid = true;
    while ((text = sheaf_utf8_skip_ascii(text)).size) {
        sheaf_str before = text;
        if (sheaf_utf8_next(&text) >= 0)
            continue;
        sheaf_buf_add(out, (sheaf_str){unwritten.at, unwritten.size - before.size});
        sheaf_buf_put(out, SHEAF_UTF8_REPLACEMENT);
        unwritten = text = sheaf_str_from(before, broken_size(before));
        is_valid = false;
    }
    sheaf_buf_add(out, unwritten);
    return is_valid;
}

void sheaf_utf8_printable(sheaf_buf *out, sheaf_str text)
{
    while (text.size) {
        const char *start = text.at;
        int32_t code = sheaf_utf8_next(&text);
        if (code < 0)
            sheaf_buf_put(out, SHEAF_UTF8_REPLACEMENT);
        else if (code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x2028 || code == 0x2029)
            sheaf_buf_char(out, ' ');
        else
            sheaf_buf_add(out, (sheaf_str){start, (size_t)(text.at - start)});
    }
}

/* Append any letter that the converter has held back in case an accent follows. */
static void flush(iconv_t converter, sheaf_buf *out)
{
    char held[16];
    char *end = held;
    size_t room = sizeof held;
    iconv(converter, NULL, NULL, &end, &room);
    sheaf_buf_add(out, (sheaf_str){held, sizeof held - room});
}

sheaf_status sheaf_utf8_convert(sheaf_buf *out, sheaf_str bytes, const char *charset,
                                const char *substitute, sheaf_error *error)
{
    enum {
        CHUNK_SIZE = 1 << 16
    };
    iconv_t converter = iconv_open("UTF-8", charset);
    if ((intptr_t)converter == -1)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the encoding \"%s\" is unknown", charset);

    sheaf_status status = SHEAF_OK;
    size_t unit = strncasecmp(charset, "UTF-16", strlen("UTF-16")) == 0 ? 2 : 1;
    char *in = (char *)bytes.at;
    size_t left = bytes.size;
    while (left && !status) {
        char *end = sheaf_buf_room(out, CHUNK_SIZE);
        size_t room = CHUNK_SIZE;
        bool is_stuck = iconv(converter, &in, &left, &end, &room) == (size_t)-1 && errno != E2BIG;
        sheaf_buf_cut(out, out->size + CHUNK_SIZE - room);
        if (is_stuck && substitute) {
            sheaf_buf_put(out, substitute);
            size_t skipped = left < unit ? left : unit;
            in += skipped;
            left -= skipped;
        } else if (is_stuck) {
            status = sheaf_fail(error, SHEAF_BAD_INPUT, "byte %zu is not valid in %s",
                                bytes.size - left + 1, charset);
        }
    }
    flush(converter, out);
    iconv_close(converter);
    return status;
}

const char *sheaf_utf8_narrow(sheaf_buf *head)
{
    size_t size = 0;
    for (size_t i = 0; i < head->size; i++)
        if (head->at[i])
            head->at[size++] = head->at[i];
    sheaf_buf_cut(head, size);
    const char *text = sheaf_buf_text(head);
    return text + strspn(text, SHEAF_UTF8_BOM "\xFE\xFF");
}
