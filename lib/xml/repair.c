#include "xml/repair.h"

#include "base/utf8.h"
#include "xml/html.h"
#include "xml/tags.h"
#include "xml/writer.h"

#include <stdlib.h>
#include <strings.h>

enum {
    REPLACEMENT = 0xFFFD,
    LAST_CODE = 0x10FFFF,
    LONGEST_REFERENCE = 40
};

/* A byte that starts no character in either UTF-8 or Windows-1252. */
#define MEANINGLESS_BYTE "\x81"

void sheaf_repair_describe(unsigned repairs, sheaf_buf *out)
{
    static const char *const names[] = {
        "characters that XML forbids",
        "bytes that are not in the declared encoding",
        "HTML entities",
        "a bare & or <",
        "a declaration out of place",
        "stray text",
        "an undeclared xsi prefix",
    };
    for (size_t i = 0, start = out->size; i < SHEAF_COUNT(names); i++)
        if (repairs & 1U << i)
            sheaf_buf_format(out, "%s%s", out->size > start ? ", " : "", names[i]);
}

/* Return the encoding to convert from, or NULL if the bytes should be read as UTF-8. */
static const char *find_charset(const sheaf_input *input, sheaf_str bytes, sheaf_buf *name)
{
    if (sheaf_str_starts(bytes, "\xFF\xFE") || sheaf_str_starts(bytes, "\xFE\xFF"))
        return "UTF-16";
    if (bytes.size > 1 && (!bytes.at[0] || !bytes.at[1]) && (bytes.at[0] | bytes.at[1]) == '<')
        return bytes.at[0] ? "UTF-16LE" : "UTF-16BE";
    /*
     * A server's warnings may precede the XML declaration, so search for it. A declaration after
     * the first "xmlns" belongs to a record.
     */
    sheaf_str head = {bytes.at, sheaf_str_find(bytes, "xmlns")};
    sheaf_str declaration = sheaf_str_from(head, sheaf_str_find(head, "<?xml "));
    declaration.size = sheaf_str_find(declaration, "?>");
    const char *value = strstr(sheaf_buf_set(name, declaration), "encoding");
    if (value) {
        value += strlen("encoding");
        value += strspn(value, SHEAF_SPACES "=\"'");
        name->at[value - name->at + (ptrdiff_t)strspn(value, SHEAF_ALNUM "-_.")] = '\0';
    }
    /* Web servers send a default charset, so trust it only if the bytes are not valid UTF-8. */
    const char *charset = value ? value : sheaf_utf8_is_valid(bytes) ? NULL : input->charset;
    /* If the declaration could be read as ASCII, the text is not UTF-16, whatever it says. */
    if (!charset || sheaf_str_starts(bytes, SHEAF_UTF8_BOM) ||
        strncasecmp(charset, "utf", 3) == 0 || strcasestr(charset, "ascii"))
        return NULL;
    return charset;
}

sheaf_status sheaf_repair_load(sheaf_input *input, sheaf_buf *text, sheaf_error *error)
{
    sheaf_buf name = {0};
    sheaf_status status = sheaf_input_head(input, SIZE_MAX, text, error);
    const char *charset = status ? NULL : find_charset(input, sheaf_buf_str(text), &name);
    if (charset) {
        sheaf_buf bytes = *text;
        *text = (sheaf_buf){0};
        status = sheaf_input_locate_error(
            input,
            sheaf_utf8_convert(text, sheaf_buf_str(&bytes), charset, MEANINGLESS_BYTE, error),
            error);
        sheaf_buf_free(&bytes);
    }
    sheaf_buf_free(&name);
    return status;
}

typedef struct {
    sheaf_str rest;
    sheaf_buf *out;
    unsigned repairs;
    bool is_utf8; /* the text is UTF-8, perhaps with errors; else it is all Windows-1252 */
} mender;

static void skip(mender *m, size_t size)
{
    m->rest = sheaf_str_from(m->rest, size);
}

static void copy(mender *m, size_t size)
{
    sheaf_buf_add(m->out, (sheaf_str){m->rest.at, size});
    skip(m, size);
}

static void replace(mender *m, size_t size, const char *text, unsigned repair)
{
    sheaf_buf_put(m->out, text);
    skip(m, size);
    m->repairs |= repair;
}

/*
 * Return the replacement for a forbidden character: a space for a vertical tab or form feed, which
 * separated words, nothing for other control characters, and otherwise U+FFFD.
 */
static const char *replacement_for(long code)
{
    return code == '\v' || code == '\f' ? " " : code < ' ' ? "" : SHEAF_UTF8_REPLACEMENT;
}

static void mend_bad_byte(mender *m)
{
    static const int32_t windows_1252[32] = {
        0x20AC,      REPLACEMENT, 0x201A, 0x0192, 0x201E, 0x2026,      0x2020, 0x2021,
        0x02C6,      0x2030,      0x0160, 0x2039, 0x0152, REPLACEMENT, 0x017D, REPLACEMENT,
        REPLACEMENT, 0x2018,      0x2019, 0x201C, 0x201D, 0x2022,      0x2013, 0x2014,
        0x02DC,      0x2122,      0x0161, 0x203A, 0x0153, REPLACEMENT, 0x017E, 0x0178,
    };
    unsigned char byte = (unsigned char)m->rest.at[0];
    size_t size = 1;
    /* In UTF-8 text, a lead byte with too few continuation bytes is a truncated character. */
    while (m->is_utf8 && byte >= 0xE0 && size < m->rest.size && size < 3 &&
           (m->rest.at[size] & 0xC0) == 0x80)
        size++;
    sheaf_utf8_put(m->out, size > 1 ? REPLACEMENT : byte < 0xA0 ? windows_1252[byte - 0x80] : byte);
    replace(m, size, "", SHEAF_REPAIR_ENCODING);
}

static void mend_character(mender *m)
{
    sheaf_str after = m->rest;
    int32_t code = sheaf_utf8_next(&after);
    if (code < 0 || (code >= 0x80 && !m->is_utf8))
        mend_bad_byte(m);
    else if (sheaf_xml_allows(code))
        copy(m, m->rest.size - after.size);
    else
        replace(m, m->rest.size - after.size, replacement_for(code), SHEAF_REPAIR_FORBIDDEN);
}

/*
 * Copy the name between "&" and ";" to `name`. Returns the length of the whole reference, or 0 if
 * `text` does not start with a reference.
 */
static size_t read_reference(sheaf_str text, char name[LONGEST_REFERENCE])
{
    if (!sheaf_str_starts(text, "&"))
        return 0;
    for (size_t i = 1; i < text.size && i < LONGEST_REFERENCE; i++) {
        name[i - 1] = '\0';
        if (text.at[i] == ';')
            return i + 1;
        if (!sheaf_one_of(text.at[i], SHEAF_ALNUM "#"))
            break;
        name[i - 1] = text.at[i];
    }
    return 0;
}

/* Return the value of a numeric reference's name, such as "#65" or "#x41"; otherwise -1. */
static long code_of(const char *name)
{
    if (name[0] != '#')
        return -1;
    bool is_hex = name[1] == 'x' || name[1] == 'X';
    const char *digits = name + 1 + is_hex;
    return sheaf_made_of(digits, is_hex ? SHEAF_HEX_DIGITS : SHEAF_DIGITS)
               ? strtol(digits, NULL, is_hex ? 16 : 10)
               : -1;
}

static void mend_number(mender *m, size_t size, long code)
{
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    char name[LONGEST_REFERENCE];
    size_t second_size = is_surrogate ? read_reference(sheaf_str_from(m->rest, size), name) : 0;
    long second = second_size ? code_of(name) : 0;
    if (code < 0xDC00 && second >= 0xDC00 && second <= 0xDFFF) { /* a UTF-16 surrogate pair */
        sheaf_utf8_put(m->out, (int32_t)(0x10000 + (code - 0xD800) * 0x400 + (second - 0xDC00)));
        replace(m, size + second_size, "", SHEAF_REPAIR_FORBIDDEN);
    } else if (is_surrogate || code > LAST_CODE || !sheaf_xml_allows((int32_t)code)) {
        replace(m, size, replacement_for(code), SHEAF_REPAIR_FORBIDDEN);
    } else {
        sheaf_buf_format(m->out, "&#%ld;", code);
        replace(m, size, "", m->rest.at[2] == 'X' ? SHEAF_REPAIR_ENTITY : 0);
    }
}

static void mend_reference(mender *m)
{
    char name[LONGEST_REFERENCE];
    size_t size = read_reference(m->rest, name);
    sheaf_buf meaning = {0};
    if (size && sheaf_among(name, "amp lt gt quot apos")) {
        copy(m, size);
    } else if (size && code_of(name) >= 0) {
        mend_number(m, size, code_of(name));
    } else if (size && sheaf_html_entity(name, &meaning)) {
        sheaf_xml_put_references(m->out, sheaf_buf_str(&meaning));
        replace(m, size, "", SHEAF_REPAIR_ENTITY);
    } else {
        replace(m, 1, "&amp;", SHEAF_REPAIR_BARE);
    }
    sheaf_buf_free(&meaning);
}

/* Repair a comment, CDATA section or processing instruction, where "&" and "<" are plain text. */
static void mend_until(mender *m, const char *closing)
{
    while (m->rest.size && !sheaf_str_starts(m->rest, closing))
        mend_character(m);
    copy(m, m->rest.size ? strlen(closing) : 0);
}

static void mend_markup(mender *m)
{
    sheaf_str rest = m->rest;
    size_t name_at = 1 + sheaf_str_starts(rest, "</");
    bool is_declaration =
        rest.size > 5 && sheaf_str_starts(rest, "<?xml") && sheaf_one_of(rest.at[5], SHEAF_SPACES);
    if (is_declaration || sheaf_str_starts(rest, "<!DOCTYPE")) {
        size_t end = sheaf_str_find(rest, ">");
        replace(m, end + (end < rest.size), "", SHEAF_REPAIR_DECLARATION);
    } else if (sheaf_str_starts(rest, "<![CDATA[")) {
        mend_until(m, "]]>");
    } else if (sheaf_str_starts(rest, "<!--")) {
        mend_until(m, "-->");
    } else if (rest.size > 2 && rest.at[1] == '?' && sheaf_starts_name(rest.at[2])) {
        mend_until(m, "?>");
    } else if (name_at < rest.size && sheaf_starts_name(rest.at[name_at])) {
        copy(m, 1);
    } else {
        replace(m, 1, "&lt;", SHEAF_REPAIR_BARE);
    }
}

/*
 * Decide whether text is UTF-8. In Windows-1252, an accented letter followed by punctuation can
 * look like UTF-8. So text with invalid bytes counts as UTF-8 only if it also has a character that
 * cannot be explained in that way.
 */
static bool is_mostly_utf8(sheaf_str text)
{
    static const char punctuation[] = "\x85\x91\x92\x93\x94\x96\x97\x99\xA0\xAE\xBB";
    bool is_valid = true;
    while (text.size) {
        const char *start = text.at;
        is_valid &= sheaf_utf8_next(&text) >= 0;
        for (const char *byte = start + 1; byte < text.at; byte++)
            if (!sheaf_one_of(*byte, punctuation) || sheaf_one_of(*start, "\xC2\xC3"))
                return true;
    }
    return is_valid;
}

unsigned sheaf_repair(sheaf_str text, sheaf_buf *out)
{
    mender m = {.rest = text, .out = out, .is_utf8 = is_mostly_utf8(text)};
    while (m.rest.size) {
        if (m.rest.at[0] == '&')
            mend_reference(&m);
        else if (m.rest.at[0] == '<')
            mend_markup(&m);
        else if (m.rest.at[0] == ']' && sheaf_str_starts(m.rest, "]]>"))
            replace(&m, 3, "]]&gt;", SHEAF_REPAIR_BARE);
        else
            mend_character(&m);
    }
    return m.repairs;
}
