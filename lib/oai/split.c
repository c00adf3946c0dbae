#include "oai/split.h"

#include "base/limits.h"
#include "base/utf8.h"
#include "xml/tags.h"

typedef struct {
    sheaf_oai_split *split;
    sheaf_tag_scanner scanner;
    size_t done; /* the text before this offset has been handled */
    long line;
    sheaf_tag list;
} cutter;

static sheaf_tag next(cutter *c, size_t from)
{
    return sheaf_tag_next(&c->scanner, from);
}

static bool opens(sheaf_tag tag, const char *name)
{
    return tag.kind && tag.kind != SHEAF_TAG_END && sheaf_str_is(tag.local, name);
}

static sheaf_str text_of(const cutter *c, size_t start, size_t end)
{
    return (sheaf_str){c->scanner.text.at + start, end - start};
}

/*
 * Advance to `end`. Add the text to the envelope if `is_envelope`, else add only its line ends so
 * that line numbers stay right.
 */
static void advance_to(cutter *c, size_t end, bool is_envelope)
{
    sheaf_str text = text_of(c, c->done, end);
    if (is_envelope)
        sheaf_buf_add(&c->split->envelope, text);
    for (size_t i = 0; i < text.size; i++) {
        c->line += text.at[i] == '\n';
        if (text.at[i] == '\n' && !is_envelope)
            sheaf_buf_char(&c->split->envelope, '\n');
    }
    c->done = end;
}

static void take_record(cutter *c, size_t end)
{
    sheaf_vec_push(&c->split->records,
                   (sheaf_oai_piece){text_of(c, c->done, end), c->line,
                                     text_of(c, c->list.start, c->list.end), c->list.name});
    advance_to(c, end, false);
}

/*
 * Handle the text between records: drop it, unless it looks like the remains of a record. Returns
 * true if stray text was dropped.
 */
static bool take_gap(cutter *c, size_t end)
{
    sheaf_str gap = sheaf_str_trim(text_of(c, c->done, end));
    if (sheaf_str_starts(gap, "<!--") && sheaf_str_find(gap, "-->") + strlen("-->") == gap.size)
        gap.size = 0;
    if (sheaf_str_has(gap, "dentifier>") || sheaf_str_has(gap, "etadata>")) {
        take_record(c, end);
        return false;
    }
    /*
     * Keep an error or a mangled resumption token, so that the page fails and the list does not
     * seem to end.
     */
    bool is_vital = sheaf_str_has(gap, "oken>") || sheaf_str_has(gap, "<resumption") ||
                    sheaf_str_has(gap, "error code");
    c->split->has_stray_text |= gap.size && !is_vital;
    advance_to(c, end, is_vital);
    return gap.size && !is_vital;
}

static bool ends_records(const cutter *c, sheaf_tag tag)
{
    return !tag.kind || opens(tag, "resumptionToken") ||
           (tag.kind == SHEAF_TAG_END && sheaf_str_equal(tag.name, c->list.name));
}

static bool starts_record(cutter *c, sheaf_tag tag)
{
    return opens(tag, "record") && opens(next(c, tag.end), "header");
}

static bool closes(sheaf_tag tag, const char *name)
{
    return tag.kind == SHEAF_TAG_END && sheaf_str_is(tag.local, name);
}

/* Skip well-nested records. Returns the first tag that shows a broken record or the list's end. */
static sheaf_tag past_whole_records(cutter *c, sheaf_tag tag)
{
    while (!ends_records(c, tag) && !closes(tag, "record")) {
        size_t end = opens(tag, "record") ? sheaf_tag_match(&c->scanner, tag) : tag.end;
        if (!end)
            break;
        tag = next(c, end);
    }
    return tag;
}

/*
 * Find where a record whose tags do not nest ends and the next begins. Metadata may also contain
 * <record> and <header> elements, but then the broken record's own end tag still follows them.
 */
static size_t end_of_broken(cutter *c, sheaf_tag start)
{
    c->scanner.sees_into_asides = true;
    bool was_closed = false;
    sheaf_tag previous = start;
    sheaf_tag tag = next(c, start.end);
    for (; !ends_records(c, tag) && !(was_closed && opens(tag, "record")); tag = next(c, tag.end)) {
        if (starts_record(c, tag)) {
            sheaf_tag beyond = closes(previous, "record") ? tag : past_whole_records(c, tag);
            if (!closes(beyond, "record"))
                break;
            tag = beyond;
        }
        was_closed =
            closes(tag, "record") && (closes(previous, "metadata") || closes(previous, "about"));
        previous = tag;
    }
    /*
     * If every record leaves a comment open, each search scans the whole rest of the text. So stop
     * honouring comments once too much has been scanned.
     */
    c->scanner.sees_into_asides = c->scanner.passed > sheaf_most_repeated(c->scanner.text.size);
    return tag.start;
}

/* Take a list's records up to a resumption token or the list's end, and return that tag. */
static sheaf_tag cut_records(cutter *c)
{
    sheaf_tag tag = next(c, c->done);
    while (!ends_records(c, tag)) {
        size_t end = tag.end;
        if (opens(tag, "record")) {
            take_gap(c, tag.start);
            end = sheaf_tag_match(&c->scanner, tag);
            take_record(c, end = end ? end : end_of_broken(c, tag));
        }
        tag = next(c, end);
    }
    c->split->ends_in_stray_text = take_gap(c, tag.start);
    return tag;
}

static void cut_list(cutter *c, sheaf_tag list)
{
    c->list = list;
    advance_to(c, list.end, true);
    bool has_token = false;
    for (sheaf_tag token; opens(token = cut_records(c), "resumptionToken"); has_token = true) {
        size_t end = sheaf_tag_match(&c->scanner, token);
        advance_to(c, end ? end : next(c, token.end).end, true);
    }
    c->split->ends_in_stray_text &= !has_token;
}

/* Check whether the text before the root has more than declarations, instructions and comments. */
static bool has_stray_prolog(sheaf_str prolog)
{
    if (sheaf_str_starts(prolog, SHEAF_UTF8_BOM))
        prolog = sheaf_str_from(prolog, strlen(SHEAF_UTF8_BOM));
    size_t declaration = sheaf_str_find(prolog, "<?xml ");
    if (declaration < prolog.size)
        return declaration > 0;
    prolog = sheaf_str_trim(prolog);
    return prolog.size && !sheaf_str_starts(prolog, "<?") && !sheaf_str_starts(prolog, "<!");
}

static sheaf_tag find_root(cutter *c, size_t from)
{
    sheaf_tag tag = next(c, from);
    while (tag.kind && !opens(tag, "OAI-PMH") && !opens(tag, "Repository"))
        tag = next(c, tag.end);
    return tag;
}

/* Check for the HTML tags that PHP and similar tools put in their warnings. */
static bool is_html(sheaf_tag tag)
{
    static const char *const names[] = {"br", "b", "i", "p", "hr", "pre", "font"};
    for (size_t i = 0; i < SHEAF_COUNT(names); i++)
        if (sheaf_str_is_nocase(tag.name, names[i]))
            return true;
    return false;
}

bool sheaf_oai_split_response(sheaf_oai_split *split, sheaf_str text)
{
    cutter c = {.split = split, .scanner.text = text, .line = 1};
    sheaf_tag root = find_root(&c, 0);
    if (!root.kind)
        return false;
    split->root_tag = text_of(&c, root.start, root.end);
    split->root_name = root.name;
    split->has_stray_text = has_stray_prolog(text_of(&c, 0, root.start));
    advance_to(&c, root.start, false);

    sheaf_tag tag = root;
    while (tag.kind && !(tag.kind == SHEAF_TAG_END && sheaf_str_equal(tag.name, root.name))) {
        if (tag.kind == SHEAF_TAG_START && (opens(tag, "ListRecords") || opens(tag, "GetRecord"))) {
            cut_list(&c, tag);
        } else if (is_html(tag)) {
            advance_to(&c, tag.start, true);
            advance_to(&c, tag.end, false);
            split->has_stray_text = true;
        }
        tag = next(&c, c.done > tag.end ? c.done : tag.end);
    }
    /* A second response is not stray text: keep it, so that the parser refuses it. */
    sheaf_str tail = sheaf_str_trim(sheaf_str_from(text, tag.end));
    advance_to(&c, find_root(&c, tag.end).kind ? text.size : tag.end, true);
    split->has_stray_text |= tail.size && !sheaf_str_starts(tail, "<!--");
    return true;
}

void sheaf_oai_split_free(sheaf_oai_split *split)
{
    sheaf_buf_free(&split->envelope);
    sheaf_vec_free(&split->records);
}
