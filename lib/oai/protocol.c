#include "oai/protocol.h"

#include "base/escape.h"
#include "base/limits.h"
#include "rdf/vocab.h"

#define LOC "http://www.loc.gov/"

static const sheaf_oai_format formats[] = {
    {SHEAF_OAI_DC, SHEAF_NS_OAI_DC, SHEAF_NS_OAI "oai_dc.xsd"},
    {SHEAF_OAI_ORE, RDF, SHEAF_NS_OAI "rdf.xsd"},
    {"ore", SHEAF_NS_ATOM, SHEAF_NS_OAI "atom_entry.xsd"},
    {"mods", LOC "mods/v3", LOC "standards/mods/v3/mods-3-7.xsd"},
    {"marcxml", LOC "MARC21/slim", LOC "standards/marcxml/schema/MARC21slim.xsd"},
    {"mets", LOC "METS/", LOC "standards/mets/mets.xsd"},
    {"datacite", "http://datacite.org/schema/kernel-4",
     "http://schema.datacite.org/meta/kernel-4/metadata.xsd"},
    {"oai_datacite", "http://schema.datacite.org/oai/oai-1.1/",
     "http://schema.datacite.org/oai/oai-1.1/oai.xsd"},
    {"didl", "urn:mpeg:mpeg21:2002:02-DIDL-NS",
     "http://standards.iso.org/ittf/PubliclyAvailableStandards/MPEG-21_schema_files/did/didl.xsd"},
};

const sheaf_oai_format *sheaf_oai_format_named(const char *prefix)
{
    for (size_t i = 0; i < SHEAF_COUNT(formats); i++)
        if (sheaf_equal(prefix, formats[i].prefix))
            return &formats[i];
    return NULL;
}

const sheaf_oai_format *sheaf_oai_format_of(const char *ns)
{
    for (size_t i = 0; i < SHEAF_COUNT(formats); i++)
        if (sheaf_equal(ns, formats[i].ns))
            return &formats[i];
    return NULL;
}

bool sheaf_oai_is_prefix(const char *text)
{
    return sheaf_made_of(text, SHEAF_ALNUM SHEAF_OAI_PUNCTUATION);
}

bool sheaf_oai_is_set_spec(const char *text)
{
    return sheaf_made_of(text, SHEAF_ALNUM SHEAF_OAI_PUNCTUATION ":") && *text != ':' &&
           text[strlen(text) - 1] != ':' && !strstr(text, "::");
}

sheaf_status sheaf_oai_check_set_depth(sheaf_str spec, sheaf_error *error)
{
    int depth = 1;
    for (size_t i = 0; i < spec.size; i++)
        depth += spec.at[i] == ':';
    return depth <= SHEAF_MAX_NESTING
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_LIMIT, "a set nests deeper than the limit of %d",
                            SHEAF_MAX_NESTING);
}

const char *sheaf_oai_set_spec(sheaf_arena *arena, sheaf_str text)
{
    /* A browser would take /sets/.. for a step up. */
    const char *keep =
        sheaf_str_is(text, ".") || sheaf_str_is(text, "..") ? "" : SHEAF_OAI_PUNCTUATION;
    sheaf_buf spec = {0};
    for (size_t i = 0; i < text.size; i++) {
        if (text.at[i] == ':' && i && i + 1 < text.size && text.at[i - 1] != ':')
            sheaf_buf_char(&spec, ':');
        else
            sheaf_escape(&spec, (sheaf_str){text.at + i, 1}, '~', keep);
    }
    return sheaf_arena_take(arena, &spec);
}
