#include "crawler/discover.h"

#include "base/iri.h"
#include "ore/aggregations.h"
#include "pipeline/maps/fetch_rdf.h"
#include "rdf/vocab.h"

enum {
    IS_MEMBER = 1,
    NAMES_MAP = 2,
    IS_AGGREGATION = 4,
    IS_FILE = 8
};

bool sheaf_is_named_like_file(const char *url)
{
    static const char endings[] =
        "7z avi bmp bz2 csv doc docx epub flac gif gz h5 iso jp2 jpeg jpg m4a m4v mkv mov mp3 mp4 "
        "mpeg mpg nc odp ods odt ogg ogv pdf png ppt pptx ps rar tar tgz tif tiff tsv wav webm webp "
        "wmv xls xlsx xz zip";
    return sheaf_url_ends_in(url, endings);
}

static bool is_type_of_file(const char *format)
{
    return sheaf_after(format, "video/") || sheaf_after(format, "audio/") ||
           sheaf_after(format, "image/") ||
           sheaf_among(format, "application/pdf application/zip application/gzip text/csv");
}

static void note_traits_by_description(sheaf_graph *graph, unsigned char *traits)
{
    sheaf_node type = sheaf_graph_known(graph, sheaf_iri(RDF "type"));
    sheaf_node aggregation = sheaf_graph_known(graph, sheaf_iri(ORE "Aggregation"));
    sheaf_node format = sheaf_graph_known(graph, sheaf_iri(DC "format"));
    sheaf_node terms_format = sheaf_graph_known(graph, sheaf_iri(DCTERMS "format"));
    for (size_t i = 0; i < sheaf_graph_size(graph); i++) {
        sheaf_triple t = sheaf_graph_triple(graph, i);
        if (t.predicate == type && t.object == aggregation)
            traits[t.subject] |= IS_AGGREGATION;
        if ((t.predicate == format || t.predicate == terms_format) &&
            is_type_of_file(sheaf_graph_text(graph, t.object)))
            traits[t.subject] |= IS_FILE;
    }
}

static void follow_member(const char *iri, unsigned char traits, sheaf_lead_taker *take,
                          void *context)
{
    if ((traits & NAMES_MAP) || !sheaf_iri_is_web(iri))
        return;
    if (traits & IS_AGGREGATION)
        take(context, (sheaf_lead){iri, SHEAF_LEAD_MAP, iri});
    else if (!(traits & IS_FILE) && !sheaf_is_named_like_file(iri))
        take(context, (sheaf_lead){iri, SHEAF_LEAD_MEMBER, iri});
}

/*
 * Pass on as leads the aggregations that a document mentions, other than its own aggregation and
 * that one's members and parents.
 */
static void follow_peers(sheaf_ore_map *map, bool is_map, const unsigned char *traits,
                         sheaf_lead_taker *take, void *context)
{
    sheaf_ore_aggregations aggregations = sheaf_ore_aggregations_of(map);
    for (size_t i = is_map; i < aggregations.count; i++) {
        const sheaf_ore_aggregation_facts *entry = &aggregations.at[i];
        const char *iri = sheaf_graph_text(&map->graph, entry->aggregation);
        if (!entry->is_member && !entry->is_parent && !(traits[entry->aggregation] & NAMES_MAP) &&
            sheaf_iri_is_web(iri))
            take(context, (sheaf_lead){iri, SHEAF_LEAD_LISTED, iri});
    }
    sheaf_vec_free(&aggregations);
}

void sheaf_discover(sheaf_ore_map *map, bool is_map, sheaf_lead_taker *take, void *context)
{
    sheaf_graph *graph = &map->graph;
    SHEAF_VEC(sheaf_node) members = {0};
    for (size_t i = 0; i < map->members.count; i++)
        sheaf_vec_push(&members, map->members.at[i].resource);
    /* Include the members of the document's other aggregations, whose maps are elsewhere. */
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        if (link.role == SHEAF_AGGREGATES && !(is_map && link.subject == map->aggregation) &&
            !sheaf_ore_is_own_record(graph, link.subject, link.target))
            sheaf_vec_push(&members, link.target);
    }

    SHEAF_VEC(unsigned char) traits = {0};
    sheaf_vec_zeroed(&traits, sheaf_graph_node_limit(graph));
    note_traits_by_description(graph, traits.at);
    for (size_t i = 0; i < members.count; i++)
        traits.at[members.at[i]] |= IS_MEMBER;
    for (size_t i = 0; i < map->links.count; i++) {
        sheaf_link link = map->links.at[i];
        const char *url = sheaf_graph_text(graph, link.target);
        if (link.role != SHEAF_IS_DESCRIBED_BY || !sheaf_iri_is_web(url) ||
            (is_map && !(traits.at[link.subject] & IS_MEMBER)))
            continue;
        traits.at[link.subject] |= NAMES_MAP;
        take(context, (sheaf_lead){url, SHEAF_LEAD_MAP, sheaf_graph_text(graph, link.subject)});
    }
    for (size_t i = 0; i < members.count; i++)
        follow_member(sheaf_graph_text(graph, members.at[i]), traits.at[members.at[i]], take,
                      context);
    follow_peers(map, is_map, traits.at, take, context);
    sheaf_vec_free(&members);
    sheaf_vec_free(&traits);
}
