#include "rdf/turtle/source.h"

#include "base/iri.h"
#include "base/utf8.h"

#include <stdlib.h>

enum {
    CHUNK_BYTES = 1 << 16
};

/* Return the bytes not yet passed on: at least `wanted` of them, unless the input ends first. */
static sheaf_str peek(turtle_source *s, size_t wanted)
{
    while (s->ahead.size - s->ahead_used < wanted && !s->status) {
        size_t kept = s->ahead.size - s->ahead_used;
        if (s->ahead_used)
            memmove(s->ahead.at, s->ahead.at + s->ahead_used, kept);
        s->ahead_used = 0;
        sheaf_buf_cut(&s->ahead, kept);
        size_t size = CHUNK_BYTES;
        char *room = sheaf_buf_room(&s->ahead, size);
        s->status = sheaf_input_read(s->reading->input, room, &size, s->error);
        sheaf_buf_cut(&s->ahead, s->status ? kept : kept + size);
        if (!size)
            break;
    }
    return sheaf_str_from(sheaf_buf_str(&s->ahead), s->ahead_used);
}

static void pass(turtle_source *s, size_t size)
{
    sheaf_str rest = peek(s, size);
    rest.size = size < rest.size ? size : rest.size;
    sheaf_buf_add(&s->ready, rest);
    s->ahead_used += rest.size;
}

/* Pass on one byte, and then the buffered bytes up to the first that is in `stops`. */
static void pass_run(turtle_source *s, const char *stops)
{
    pass(s, 1 + strcspn(peek(s, 1).at + 1, stops));
}

/* Decode \u and \U escapes. Returns false if an escape is not a valid character. */
static bool unescape(sheaf_buf *out, sheaf_str text)
{
    while (text.size) {
        size_t digits = sheaf_str_starts(text, "\\u") ? 4 : sheaf_str_starts(text, "\\U") ? 8 : 0;
        char hex[9] = "";
        if (digits && text.size >= 2 + digits)
            memcpy(hex, text.at + 2, digits);
        if (!digits || strspn(hex, SHEAF_HEX_DIGITS) < digits) {
            sheaf_buf_char(out, text.at[0]);
            text = sheaf_str_from(text, 1);
            continue;
        }
        unsigned long code = strtoul(hex, NULL, 16);
        if (code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
            return false;
        sheaf_utf8_put(out, (int32_t)code);
        text = sheaf_str_from(text, 2 + digits);
    }
    return true;
}

static void warn_once(const turtle_source *s, bool *warned, const char *what, const char *iri)
{
    const sheaf_input *input = s->reading->input;
    if (!*warned)
        sheaf_warn(s->reading->reporter, "%s:%ld: %s, here and further on: <%s>", input->name,
                   input->line, what, iri);
    *warned = true;
}

static void put_mended(turtle_source *s, sheaf_str reference)
{
    sheaf_arena arena = {0};
    const char *iri = sheaf_iri_clean(&arena, reference);
    if (!sheaf_str_is(reference, iri))
        warn_once(s, &s->warned_of_characters, "illegal characters in IRIs are percent-encoded",
                  iri);
    if (s->is_line_based && !sheaf_iri_has_scheme(iri) && s->reading->base) {
        iri = sheaf_iri_resolve(&arena, s->reading->base, sheaf_str_of(iri));
        warn_once(s, &s->warned_of_relative,
                  "relative IRIs, which this syntax forbids, are resolved", iri);
    }
    sheaf_buf_format(&s->ready, "<%s>", iri);
    sheaf_arena_free(&arena);
}

/* Measure the next IRI with its brackets. Returns 0 if "<" or a line end comes before ">". */
static size_t measure_iri(turtle_source *s)
{
    size_t size = 1;
    for (sheaf_str rest; (rest = peek(s, size + 1)).size > size;) {
        size += strcspn(rest.at + size, "<>\n\r");
        if (size < rest.size)
            return rest.at[size] == '>' ? size + 1 : 0;
    }
    return 0;
}

static void pass_iri(turtle_source *s)
{
    size_t size = measure_iri(s);
    if (!size) {
        pass(s, 1);
        return;
    }
    sheaf_str inside = {peek(s, size).at + 1, size - 2};
    sheaf_buf reference = {0};
    bool is_right =
        sheaf_iri_is_clean(inside) && (!s->is_line_based || sheaf_iri_has_scheme(inside.at));
    if (is_right || !unescape(&reference, inside)) {
        pass(s, size);
    } else {
        put_mended(s, sheaf_buf_str(&reference));
        s->ahead_used += size;
    }
    sheaf_buf_free(&reference);
}

static void pass_quoted(turtle_source *s, sheaf_str rest)
{
    bool in_comment = *s->closing == '\n';
    if (sheaf_str_starts(rest, s->closing) || (in_comment && rest.at[0] == '\r')) {
        pass(s, strlen(s->closing));
        s->closing = NULL;
    } else if (rest.at[0] == '\\' && !in_comment) {
        pass(s, 2);
    } else {
        pass_run(s, "\"'\\\n\r");
    }
}

static void open_string(turtle_source *s, sheaf_str rest)
{
    const char *triple = rest.at[0] == '"' ? "\"\"\"" : "'''";
    s->closing = sheaf_str_starts(rest, triple) ? triple : triple + 2;
    pass(s, strlen(s->closing));
}

static void pass_token(turtle_source *s, sheaf_str rest)
{
    char c = rest.at[0];
    bool was_in_name = s->in_name;
    s->in_name = !sheaf_one_of(c, SHEAF_SPACES "<\"'#()[],;") && (was_in_name || c != '.');
    if (c == '<') {
        pass_iri(s);
    } else if (c == '"' || c == '\'') {
        open_string(s, rest);
    } else if (c == '#') {
        s->closing = "\n";
    } else if (!was_in_name && !s->is_line_based && sheaf_str_starts(rest, "_:B")) {
        /* serd renames _:b1 to _:B1, which would merge it with a node of that name. */
        pass(s, strlen("_:B"));
        sheaf_buf_char(&s->ready, '_');
    } else {
        pass(s, c == '\\' ? 2 : 1);
    }
}

bool sheaf_turtle_source_next(turtle_source *source, char *byte)
{
    while (source->ready_used == source->ready.size) {
        sheaf_buf_clear(&source->ready);
        source->ready_used = 0;
        sheaf_str rest = peek(source, strlen("'''"));
        source->has_ended = !rest.size;
        if (source->status || source->has_ended)
            return false;
        if (source->closing)
            pass_quoted(source, rest);
        else
            pass_token(source, rest);
    }
    *byte = source->ready.at[source->ready_used++];
    source->reading->input->line += *byte == '\n';
    return true;
}

void sheaf_turtle_source_free(turtle_source *source)
{
    sheaf_buf_free(&source->ahead);
    sheaf_buf_free(&source->ready);
}
