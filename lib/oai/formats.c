#include "oai/formats.h"

#include "rdf/vocab.h"

#define LOC "http://www.loc.gov/"

static const sheaf_oai_format formats[] = {
    /* These two must stay first. */
    {
        .prefix = SHEAF_OAI_DC,
        .ns = SHEAF_NS_OAI_DC,
        .schema = SHEAF_NS_OAI "oai_dc.xsd",
        .check = SHEAF_CHECK_DUBLIN_CORE,
        .writes = SHEAF_WRITES_DUBLIN_CORE,
    },
    {
        .prefix = SHEAF_OAI_ORE,
        .ns = RDF,
        .schema = SHEAF_NS_OAI "rdf.xsd",
        .read_statements = sheaf_read_rdfxml,
        .promises_maps = true,
        .check = SHEAF_CHECK_NOTHING,
        .writes = SHEAF_WRITES_MAP,
    },

    {
        .prefix = "ore",
        .ns = SHEAF_NS_ATOM,
        .schema = SHEAF_NS_OAI "atom_entry.xsd",
        .read_statements = sheaf_read_atom,
        .promises_maps = true,
    },
    {
        .prefix = "mods",
        .ns = LOC "mods/v3",
        .schema = LOC "standards/mods/v3/mods-3-7.xsd",
        .crosswalk = {.file = "mods.xsl", .name = "MODS", .sought_text = "loc.gov/mods/v3"},
    },
    {
        .prefix = "marcxml",
        .ns = LOC "MARC21/slim",
        .schema = LOC "standards/marcxml/schema/MARC21slim.xsd",
        .crosswalk = {.file = "marcxml.xsl",
                      .name = "MARCXML",
                      .sought_text = "loc.gov/MARC21/slim"},
    },
    {
        .prefix = "mets",
        .ns = LOC "METS/",
        .schema = LOC "standards/mets/mets.xsd",
    },
    {
        .prefix = "datacite",
        .ns = "http://datacite.org/schema/kernel-4",
        .schema = "http://schema.datacite.org/meta/kernel-4/metadata.xsd",
        .crosswalk = {.file = "datacite.xsl",
                      .name = "DataCite",
                      .sought_text = "datacite.org/schema/kernel"},
    },
    {
        .prefix = "oai_datacite",
        .ns = "http://schema.datacite.org/oai/oai-1.1/",
        .schema = "http://schema.datacite.org/oai/oai-1.1/oai.xsd",
    },
    {
        .prefix = "didl",
        .ns = "urn:mpeg:mpeg21:2002:02-DIDL-NS",
        .schema =
            "http://standards.iso.org/ittf/PubliclyAvailableStandards/MPEG-21_schema_files/did/didl.xsd",
    },

    /* Many formats hold some Dublin Core, so this row must stay last. */
    {
        .crosswalk = {.file = "qualified-dc.xsl",
                      .name = "qualified Dublin Core",
                      .sought_text = "purl.org/dc/"},
    },
};

const sheaf_oai_format *const sheaf_oai_dc_format = &formats[0];
const sheaf_oai_format *const sheaf_oai_ore_format = &formats[1];

const sheaf_oai_format *sheaf_oai_format_at(size_t index)
{
    return index < SHEAF_COUNT(formats) ? &formats[index] : NULL;
}

const sheaf_oai_format *sheaf_oai_format_named(const char *prefix)
{
    for (size_t i = 0; i < SHEAF_COUNT(formats); i++)
        if (formats[i].prefix && sheaf_equal(prefix, formats[i].prefix))
            return &formats[i];
    return NULL;
}

const sheaf_oai_format *sheaf_oai_format_of(const char *ns)
{
    for (size_t i = 0; i < SHEAF_COUNT(formats); i++)
        if (formats[i].ns && sheaf_equal(ns, formats[i].ns))
            return &formats[i];
    return NULL;
}

sheaf_format_writing sheaf_oai_prefix_writes(const char *prefix)
{
    const sheaf_oai_format *format = sheaf_oai_format_named(prefix);
    return format ? format->writes : SHEAF_WRITES_NOTHING;
}
