/*
 * Elements are matched by local name alone, since real records have MARC and MODS in wrong
 * namespaces, in none, and inside METS. docs/pipeline.md lists what counts as private.
 */
#include "oai/private_notes.h"

#include "xml/tags.h"

/* In these MARC 21 fields, a first indicator of 0 means "private". */
#define PRIVATE_BY_INDICATOR "361 541 542 561 583 590"

/* In these MARC 21 fields, subfield $x is a "nonpublic note". */
#define PRIVATE_SUBFIELD_X "361 363 526 583 852 856 857 863 864 865 866 867 868 876 877 878"

/* The "nonpublic general note" of authority records. */
#define PRIVATE_FIELD "667"

typedef struct {
    sheaf_tag_scanner scanner;
    sheaf_buf *out;
    size_t copied; /* the offset up to which the record has been copied or cut */
} note_remover;

/* Return the value of the first attribute whose name is in the list `names`, or an empty slice. */
static sheaf_str attribute(const note_remover *c, sheaf_tag tag, const char *names)
{
    sheaf_str rest = sheaf_tag_attributes(c->scanner.text, tag);
    for (sheaf_str name, value; sheaf_tag_next_attribute(&rest, &name, &value);)
        if (sheaf_str_among_nocase(name, names))
            return sheaf_str_trim(value);
    return (sheaf_str){"", 0};
}

/* Return the offset after the element that `tag` starts. */
static size_t end_of(note_remover *c, sheaf_tag tag)
{
    size_t end = tag.kind == SHEAF_TAG_START ? sheaf_tag_match(&c->scanner, tag) : tag.end;
    return end ? end : c->scanner.text.size;
}

static void cut(note_remover *c, size_t start, size_t end)
{
    sheaf_buf_add(c->out, (sheaf_str){c->scanner.text.at + c->copied, start - c->copied});
    c->copied = end;
}

/* Advance `tag` to the next element. Returns false if none starts before `end`. */
static bool next_element(note_remover *c, sheaf_tag *tag, size_t end)
{
    do
        *tag = sheaf_tag_next(&c->scanner, tag->end);
    while (tag->kind == SHEAF_TAG_END && tag->start < end);
    return tag->kind != SHEAF_TAG_NONE && tag->start < end;
}

/* In each pair of names here and below, MARCXML uses the first and oai_marc the second. */
static bool is_field(sheaf_tag tag)
{
    return sheaf_str_among_nocase(tag.local, "datafield varfield");
}

static sheaf_str number_of(const note_remover *c, sheaf_tag field)
{
    return attribute(c, field, "tag id");
}

static bool is_subfield(const note_remover *c, sheaf_tag tag, const char *code)
{
    return sheaf_str_among_nocase(tag.local, "subfield") &&
           sheaf_str_is(attribute(c, tag, "code label"), code);
}

/*
 * Return the field number whose rules apply. Field 880 repeats another field in a different script,
 * and its $6 starts with that field's number.
 */
static sheaf_str effective_number(note_remover *c, sheaf_tag field)
{
    sheaf_str number = number_of(c, field);
    size_t end = sheaf_str_is(number, "880") ? end_of(c, field) : 0;
    for (sheaf_tag tag = field; end && next_element(c, &tag, end);) {
        if (is_subfield(c, tag, "6")) {
            sheaf_str link = sheaf_str_trim(sheaf_str_from(c->scanner.text, tag.end));
            return (sheaf_str){link.at, link.size < 3 ? link.size : 3};
        }
    }
    return number;
}

/* Detect UNIMARC, whose fields have other meanings. Its title is in 200, and it has no 245. */
static bool is_unimarc(note_remover *c, sheaf_tag record)
{
    size_t end = end_of(c, record);
    bool has_200 = false;
    for (sheaf_tag tag = record; next_element(c, &tag, end);) {
        if (is_field(tag) && sheaf_str_is(number_of(c, tag), "245"))
            return false;
        has_200 |= is_field(tag) && sheaf_str_is(number_of(c, tag), "200");
    }
    return has_200;
}

static void cut_private_parts(note_remover *c, sheaf_tag field)
{
    sheaf_str number = effective_number(c, field);
    if (sheaf_str_is(number, PRIVATE_FIELD) ||
        (sheaf_str_among_nocase(number, PRIVATE_BY_INDICATOR) &&
         sheaf_str_is(attribute(c, field, "ind1 i1"), "0"))) {
        cut(c, field.start, end_of(c, field));
        return;
    }
    if (!sheaf_str_among_nocase(number, PRIVATE_SUBFIELD_X))
        return;
    size_t end = end_of(c, field);
    bool has_public = false;
    for (sheaf_tag tag = field; next_element(c, &tag, end);)
        has_public |= !is_subfield(c, tag, "x");
    /* The schema requires a subfield, so if all of them are private, cut the whole field. */
    for (sheaf_tag tag = field; next_element(c, &tag, end);)
        if (tag.start >= c->copied && is_subfield(c, tag, "x"))
            cut(c, has_public ? tag.start : field.start, has_public ? end_of(c, tag) : end);
}

static bool is_private_in_mods(const note_remover *c, sheaf_tag tag)
{
    if (sheaf_str_among_nocase(attribute(c, tag, "shareable"), "no"))
        return true;
    sheaf_str type =
        sheaf_str_among_nocase(tag.local, "note") ? attribute(c, tag, "type") : (sheaf_str){"", 0};
    sheaf_str first;
    return sheaf_str_word(&type, &first) &&
           sheaf_str_among_nocase(first, "nonpublic non-public private");
}

bool sheaf_remove_private_notes(sheaf_str xml, sheaf_buf *out)
{
    bool may_be_mods = sheaf_str_has(xml, "shareable") || sheaf_str_has(xml, "note ");
    if (!may_be_mods && !sheaf_str_has(xml, "ield "))
        return false;
    note_remover c = {.scanner.text = xml, .out = out};
    sheaf_tag tag = sheaf_tag_next(&c.scanner, 0);
    bool in_unimarc = is_unimarc(&c, tag);
    while (next_element(&c, &tag, xml.size)) {
        if (tag.start < c.copied)
            continue;
        if (sheaf_str_among_nocase(tag.local, "record oai_marc"))
            in_unimarc = is_unimarc(&c, tag);
        else if (is_field(tag) && !in_unimarc)
            cut_private_parts(&c, tag);
        else if (may_be_mods && is_private_in_mods(&c, tag))
            cut(&c, tag.start, end_of(&c, tag));
    }
    if (!c.copied)
        return false;
    cut(&c, xml.size, xml.size);
    return true;
}
