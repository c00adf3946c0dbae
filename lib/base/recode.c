#include "base/recode.h"

#include "base/file.h"
#include "base/utf8.h"
#include "base/window.h"

#include <errno.h>
#include <iconv.h>

#define WESTERN "WINDOWS-1252"

enum {
    CHUNK_SIZE = 1 << 16,
    SAMPLE_REACH = 20,
    LONGEST_WESTERN_RUN = 3
};

bool sheaf_charset_is_known(const char *charset)
{
    iconv_t converter = iconv_open("UTF-8", charset);
    return (intptr_t)converter != -1 && !iconv_close(converter) && *charset &&
           !strchr(charset, '/');
}

static sheaf_status convert_to_file(sheaf_input *input, iconv_t converter, FILE *copy,
                                    sheaf_error *error)
{
    char from[CHUNK_SIZE];
    char to[CHUNK_SIZE * 4];
    size_t left = 0;
    long line = 1;
    for (size_t got = 1; got;) {
        got = sizeof from - left;
        sheaf_status status = sheaf_input_read(input, from + left, &got, error);
        if (status)
            return status;
        char *in = from;
        char *out = to;
        size_t room = sizeof to;
        left += got;
        bool is_stuck = iconv(converter, &in, &left, &out, &room) == (size_t)-1 &&
                        (errno == EILSEQ || (errno == EINVAL && !got));
        if (!got && !left)
            iconv(converter, NULL, NULL, &out, &room);
        for (const char *c = to; c < out; c++)
            line += *c == '\n';
        fwrite(to, 1, sizeof to - room, copy);
        memmove(from, in, left);
        got += left && !is_stuck;
        input->line = line;
        if (is_stuck)
            return SHEAF_BAD_INPUT;
    }
    return SHEAF_OK;
}

static sheaf_status convert(sheaf_input *input, const char *charset, sheaf_error *error)
{
    iconv_t converter = iconv_open("UTF-8", charset);
    if ((intptr_t)converter == -1)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "the encoding \"%s\" is unknown", charset);
    FILE *copy = NULL;
    sheaf_input_rewind(input);
    sheaf_status status = sheaf_temp_open(&copy, error);
    if (!status)
        status = convert_to_file(input, converter, copy, error);
    if (status == SHEAF_BAD_INPUT)
        sheaf_error_set(error, "the text is not valid in %s", charset);
    iconv_close(converter);
    return sheaf_input_adopt(input, copy, status, error);
}

/* Detect UTF-16 or UTF-32 by a byte order mark, or by the zero bytes in leading ASCII text. */
static const char *wide_charset(sheaf_str head)
{
    static const struct {
        const char *start, *charset; /* in `start`, "0" matches a zero byte and "a" any other */
    } forms[] = {
        {"\xFF\xFE"
         "00",
         "UTF-32"},
        {"00\xFE\xFF", "UTF-32"},
        {"\xFF\xFE", "UTF-16"},
        {"\xFE\xFF", "UTF-16"},
        {"a000", "UTF-32LE"},
        {"000a", "UTF-32BE"},
        {"a0a0", "UTF-16LE"},
        {"0a0a", "UTF-16BE"},
    };
    for (size_t i = 0; i < SHEAF_COUNT(forms); i++) {
        const char *want = forms[i].start;
        for (size_t k = 0; k < head.size && *want; k++, want++)
            if (*want == 'a' ? !head.at[k] : head.at[k] != (*want == '0' ? 0 : *want))
                break;
        if (!*want)
            return forms[i].charset;
    }
    return NULL;
}

static sheaf_status convert_if_wide(sheaf_input *input, bool *is_detected, sheaf_error *error)
{
    sheaf_buf head = {0};
    sheaf_status status = sheaf_input_head(input, 4, &head, error);
    const char *wide = wide_charset(sheaf_buf_str(&head));
    *is_detected = wide || sheaf_after(sheaf_buf_text(&head), SHEAF_UTF8_BOM);
    sheaf_buf_free(&head);
    return status || !wide ? status : convert(input, wide, error);
}

sheaf_status sheaf_recode_wide(sheaf_input *input, sheaf_error *error)
{
    return convert_if_wide(input, &(bool){0}, error);
}

/* What the non-ASCII bytes reveal about the encoding. */
typedef struct {
    bool has_utf8, is_unlikely;
    long line; /* the sample's line, or 0 if there is no sample */
    sheaf_buf sample;
} survey;

static bool is_lowercase(char c)
{
    return c >= 'a' && c <= 'z';
}

/*
 * Check whether the text at `at` is unlikely to be Windows-1252. Non-Latin scripts show as long
 * runs of non-ASCII bytes. The DOS and Macintosh encodings have accented letters where Windows-1252
 * has punctuation or nothing.
 */
static bool is_unlikely(sheaf_str line, size_t at)
{
    size_t run = 0;
    while (at + run < line.size && (unsigned char)line.at[at + run] >= 0x80 &&
           !sheaf_one_of(line.at[at + run], "\x85\x91\x92\x93\x94\x96\x97\xA0\xAB\xBB"))
        run++;
    return run > LONGEST_WESTERN_RUN || sheaf_one_of(line.at[at], "\x81\x8D\x8F\x90\x9D") ||
           (sheaf_one_of(line.at[at], "\x82\x83\x84\x88\x8A\x8E\x9F") && at &&
            is_lowercase(line.at[at - 1]));
}

static void survey_line(survey *s, sheaf_str line, long number)
{
    for (sheaf_str rest = line; (rest = sheaf_utf8_skip_ascii(rest)).size;) {
        size_t at = line.size - rest.size;
        int32_t code = sheaf_utf8_next(&rest);
        s->has_utf8 |= code >= 0x80;
        if (code >= 0 || s->is_unlikely || (s->line && !is_unlikely(line, at)))
            continue;
        s->is_unlikely = is_unlikely(line, at);
        s->line = number;
        size_t from = at > SAMPLE_REACH ? at - SAMPLE_REACH : 0;
        size_t to = line.size - at > SAMPLE_REACH ? at + SAMPLE_REACH : line.size;
        sheaf_buf_set(&s->sample, (sheaf_str){line.at + from, to - from});
    }
}

/* Survey the input a line at a time. A long line is split at an ASCII byte. */
static sheaf_status take_survey(sheaf_input *input, survey *s, sheaf_error *error)
{
    sheaf_window window = {.input = input};
    for (size_t size = 0; !s->has_utf8; size++) {
        sheaf_window_advance(&window, size);
        int c;
        for (size = 0; (c = sheaf_window_at(&window, size)) != EOF && c != '\n' && c != '\r' &&
                       (size < CHUNK_SIZE || c >= 0x80);)
            size++;
        survey_line(s, sheaf_window_slice(&window, 0, size), input->line);
        if (c == EOF)
            break;
    }
    sheaf_status status = sheaf_window_check(&window, "a line", 0, error);
    sheaf_window_free(&window);
    sheaf_input_rewind(input);
    return status;
}

static sheaf_status guess_and_convert(sheaf_input *input, const sheaf_reporter *reporter,
                                      sheaf_error *error)
{
    survey s = {0};
    sheaf_buf shown = {0};
    sheaf_status status = take_survey(input, &s, error);
    bool is_other = !status && s.line && !s.has_utf8;
    if (is_other)
        status = sheaf_utf8_convert(&shown, sheaf_buf_str(&s.sample), WESTERN,
                                    SHEAF_UTF8_REPLACEMENT, error);
    if (is_other && s.is_unlikely) {
        input->line = s.line;
        status =
            sheaf_fail_with_hint(error, SHEAF_BAD_INPUT, SHEAF_HINT_NAME_ENCODING,
                                 "the file is not UTF-8, and as Windows-1252 it would read \"%s\"",
                                 sheaf_buf_text(&shown));
    } else if (is_other && !status) {
        sheaf_warn_with_hint(reporter, SHEAF_HINT_CORRECT_ENCODING,
                             "%s:%ld: the file is not UTF-8, so it is read as Windows-1252: \"%s\"",
                             input->name, s.line, sheaf_buf_text(&shown));
        status = convert(input, WESTERN, error);
    }
    sheaf_buf_free(&shown);
    sheaf_buf_free(&s.sample);
    return status;
}

sheaf_status sheaf_recode(sheaf_input *input, const char *charset, const sheaf_reporter *reporter,
                          sheaf_error *error)
{
    bool is_detected;
    sheaf_status status = convert_if_wide(input, &is_detected, error);
    if (status || is_detected)
        return status;
    return charset ? convert(input, charset, error) : guess_and_convert(input, reporter, error);
}
