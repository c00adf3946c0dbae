#include "hub/map.h"

#include "base/date.h"
#include "base/iri.h"
#include "hub/derivation.h"
#include "hub/statements.h"
#include "oai/protocol.h"
#include "ore/map.h"
#include "rdf/vocab.h"

enum {
    MEMBERS_AT_ONCE = 1000
};

void sheaf_hub_read_dc(const sheaf_hub *hub, sheaf_str stored, sheaf_dc *dc)
{
    sheaf_error error = {0};
    if (sheaf_dc_read(dc, stored, hub->parser_cache, &error))
        sheaf_store_fail(hub->store, error.message);
    sheaf_error_clear(&error);
}

bool sheaf_hub_dc(const sheaf_hub *hub, const sheaf_place *place, sheaf_dc *dc)
{
    if (place->scope) {
        const sheaf_set *set = sheaf_store_set(hub->store, place->scope);
        sheaf_dc_add(dc, "title", sheaf_str_of(set ? set->name : hub->name), NULL);
        return false;
    }
    sheaf_stored_record record = {0};
    if (!sheaf_hub_hides(hub, &place->item) &&
        sheaf_store_record(hub->store, place->item.id, SHEAF_FORMAT_DC, &record))
        sheaf_hub_read_dc(hub, sheaf_buf_str(&record.body), dc);
    else
        sheaf_dc_add(dc, "identifier", sheaf_str_of(place->item.key), NULL);
    bool has_more = record.has_statements || record.derivation.size;
    sheaf_stored_record_free(&record);
    return has_more;
}

bool sheaf_hub_original_dc(const sheaf_hub *hub, const sheaf_item *item, sheaf_dc *dc)
{
    sheaf_stored_record record = {0};
    bool is_found = false;
    for (sheaf_stage stage = SHEAF_STAGE_ORIGINAL; !is_found && stage >= SHEAF_STAGE_DERIVED;
         stage--)
        is_found = sheaf_store_record_at(hub->store, item->id, SHEAF_FORMAT_DC, stage, &record,
                                         &dc->arena, &(sheaf_record_facts){0});
    if (is_found)
        sheaf_hub_read_dc(hub, sheaf_buf_str(&record.body), dc);
    sheaf_stored_record_free(&record);
    return is_found;
}

const char *sheaf_hub_list_owner(const sheaf_hub *hub, const sheaf_item *list, sheaf_arena *arena)
{
    sheaf_dc dc = {0};
    sheaf_hub_original_dc(hub, list, &dc);
    const sheaf_dc_field *creator = sheaf_dc_first(&dc, "creator");
    const char *owner = creator ? sheaf_arena_text(arena, creator->value) : NULL;
    sheaf_dc_free(&dc);
    return owner;
}

static void relate(const sheaf_map *map, const char *subject, const char *predicate,
                   const char *object)
{
    if (object)
        sheaf_emit(map->sink, sheaf_iri(subject), predicate, sheaf_iri(object));
}

/* One part of a remote map, on its way into this one. */
typedef struct {
    const sheaf_map *map;
    bool is_of_members;
    sheaf_arena arena;
} restating;

/* Pass on a remote map's statement in ORE's terms, unless it cannot stand inside this map. */
static void restate(void *context, const sheaf_statement *statement)
{
    restating *r = context;
    const sheaf_map *map = r->map;
    sheaf_role role = sheaf_role_of(statement->predicate.text.at);
    /* The members have been stated in their order. */
    bool is_said = !map->place->item.aggregation &&
                   sheaf_term_is(statement->object, ORE "Aggregation") &&
                   sheaf_term_is(statement->subject, map->place->aggregation);
    if (is_said || sheaf_term_is(statement->subject, map->iri) ||
        (r->is_of_members && role == SHEAF_AGGREGATES &&
         sheaf_term_is(statement->subject, map->place->aggregation)))
        return;
    sheaf_arena_clear(&r->arena);
    sheaf_statement moved = *statement;
    if (role) {
        moved.predicate = sheaf_iri(sheaf_role_iri(role));
        moved.object = sheaf_link_target(statement->object, &r->arena);
    }
    if (role == SHEAF_DESCRIBES)
        moved = (sheaf_statement){.subject = sheaf_iri(map->place->aggregation),
                                  .predicate = sheaf_iri(ORE "isDescribedBy"),
                                  .object = statement->subject};
    /* The OAI schemas check dc: elements even inside rdf:RDF, and allow them only plain text. */
    const char *element = sheaf_after(statement->predicate.text.at, DC);
    if (element && (statement->object.kind != SHEAF_LITERAL || statement->object.datatype))
        moved.predicate = sheaf_iri(sheaf_arena_join(&r->arena, DCTERMS, element));
    map->sink.take(map->sink.context, &moved);
}

static bool restate_part(const sheaf_map *map, int64_t part)
{
    const sheaf_item *item = &map->place->item;
    restating r = {.map = map, .is_of_members = part > SHEAF_PART_DESCRIPTION};
    bool found = true;
    if (r.is_of_members)
        found = sheaf_store_statements(map->hub->store, item->id, item->map_format, part,
                                       (sheaf_statement_sink){restate, &r});
    else
        sheaf_hub_state_item(map->hub, item, map->place->aggregation,
                             (sheaf_statement_sink){restate, &r});
    sheaf_arena_free(&r.arena);
    return found;
}

static void describe_map(const sheaf_map *map, const char *whole, sheaf_arena *arena)
{
    const sheaf_place *place = map->place;
    sheaf_date_text modified = sheaf_date_format(sheaf_place_modified(map->hub, place));
    const char *creator = sheaf_arena_join(arena, map->hub->base_url, "/#publisher");
    relate(map, map->iri, RDF "type", ORE "ResourceMap");
    relate(map, map->iri, ORE "describes", place->aggregation);
    relate(map, map->iri, DCTERMS "creator", creator);
    relate(map, map->iri, DCTERMS "isPartOf", whole);
    sheaf_emit(map->sink, sheaf_iri(map->iri), DCTERMS "modified",
               sheaf_typed(modified.text, XSD "dateTime"));
    sheaf_emit(map->sink, sheaf_iri(creator), FOAF "name",
               sheaf_literal(map->hub->publisher, NULL));
}

static void add_containers(const sheaf_map *map, sheaf_arena *arena)
{
    const sheaf_place *place = map->place;
    sheaf_store *store = map->hub->store;
    const sheaf_set *set = place->scope ? sheaf_store_set(store, place->scope) : NULL;
    sheaf_ids scopes = set ? (sheaf_ids){&set->parent, 1} : place->item.sets;
    for (size_t i = 0; i < scopes.count; i++)
        relate(map, place->aggregation, ORE "isAggregatedBy",
               sheaf_hub_scope_place(map->hub, scopes.at[i], arena).aggregation);

    sheaf_ids parents =
        place->scope ? (sheaf_ids){0} : sheaf_store_parents(store, place->item.id, arena);
    for (size_t i = 0; i < parents.count; i++) {
        sheaf_item parent;
        if (sheaf_store_item(store, parents.at[i], arena, &parent) &&
            !sheaf_hub_hides(map->hub, &parent))
            relate(map, place->aggregation, ORE "isAggregatedBy",
                   sheaf_hub_item_place(map->hub, &parent, arena).aggregation);
    }
}

static void add_derivation(const sheaf_map *map, const char *subject)
{
    sheaf_stored_record record = {0};
    if (sheaf_store_record(map->hub->store, map->place->item.id, SHEAF_FORMAT_DC, &record) &&
        record.derivation.size)
        sheaf_derivation_state(map->place, SHEAF_OAI_DC, record.derivation.at, subject, map->sink);
    sheaf_stored_record_free(&record);
}

static void describe_own(const sheaf_map *map, sheaf_arena *arena)
{
    const sheaf_place *place = map->place;
    sheaf_dc dc = {0};
    relate(map, place->aggregation, RDF "type", ORE "Aggregation");
    bool has_more = sheaf_hub_dc(map->hub, place, &dc);
    if (has_more)
        restate_part(map, SHEAF_PART_DESCRIPTION);
    else
        sheaf_dc_state(&dc, sheaf_iri(place->aggregation), true, map->sink);
    sheaf_dc_free(&dc);
    if (place->scope)
        return;
    const char *record = sheaf_hub_record_url(map->hub, &place->item, SHEAF_OAI_DC, arena);
    relate(map, place->aggregation, ORE "aggregates", record);
    relate(map, record, RDF "type", SHEAF_ORE_METADATA_TYPE);
    relate(map, record, FOAF "primaryTopic", place->aggregation);
    relate(map, record, DCTERMS "conformsTo", SHEAF_NS_OAI_DC);
    if (has_more)
        add_derivation(map, record);
}

void sheaf_map_describe(const sheaf_map *map, bool is_complete)
{
    const sheaf_place *place = map->place;
    sheaf_arena arena = {0};
    const char *complete = sheaf_place_map(place, "rdf", &arena);
    describe_map(map, is_complete ? NULL : complete, &arena);
    relate(map, place->aggregation, ORE "isDescribedBy", place->page);
    relate(map, place->aggregation, ORE "isDescribedBy", complete);
    if (!sheaf_equal(map->iri, place->page) && !sheaf_equal(map->iri, complete))
        relate(map, place->aggregation, ORE "isDescribedBy", map->iri);
    add_containers(map, &arena);
    if (place->item.aggregation)
        restate_part(map, SHEAF_PART_DESCRIPTION);
    else
        describe_own(map, &arena);
    if (place->item.aggregation &&
        sheaf_store_has_statements(map->hub->store, place->item.id, NULL))
        add_derivation(map, map->iri);
    sheaf_arena_free(&arena);
}

void sheaf_map_add_member(const sheaf_map *map, const sheaf_hub_member *member)
{
    const char *aggregation = map->place->aggregation;
    /* A remote map's proxies are among its own statements, linked as it saw fit. */
    const char *proxy = map->place->item.aggregation ? NULL : member->proxy;
    relate(map, aggregation, ORE "aggregates", member->iri);
    relate(map, aggregation, IANA "first", member->prev ? NULL : proxy);
    relate(map, aggregation, IANA "last", member->is_last ? proxy : NULL);
    relate(map, member->iri, ORE "isDescribedBy", member->place.page);
    if (!proxy)
        return;
    relate(map, proxy, RDF "type", ORE "Proxy");
    relate(map, proxy, ORE "proxyFor", member->iri);
    relate(map, proxy, ORE "proxyIn", aggregation);
    relate(map, proxy, IANA "prev", member->prev);
    relate(map, proxy, IANA "next", member->next);
    if (member->contributor && sheaf_iri_is_web(member->contributor) &&
        sheaf_iri_is_valid(member->contributor))
        relate(map, proxy, DCTERMS "contributor", member->contributor);
    else if (member->contributor)
        sheaf_emit(map->sink, sheaf_iri(proxy), DC "contributor",
                   sheaf_literal(member->contributor, NULL));
}

bool sheaf_map_add_some(const sheaf_map *map, sheaf_map_progress *progress)
{
    if (progress->part)
        return restate_part(map, ++progress->part);

    sheaf_hub_walk walk = {0};
    if (!sheaf_hub_walk_resume(&walk, map->hub, map->place, sheaf_buf_text(&progress->bookmark)))
        sheaf_hub_walk_start(&walk, map->hub, map->place, 0);
    int count = 0;
    for (sheaf_hub_member member; count < MEMBERS_AT_ONCE && sheaf_hub_walk_next(&walk, &member);
         count++)
        sheaf_map_add_member(map, &member);
    if (count == MEMBERS_AT_ONCE)
        sheaf_buf_set(&progress->bookmark,
                      sheaf_str_of(sheaf_hub_walk_bookmark(&walk, &walk.arena)));
    sheaf_hub_walk_free(&walk);
    if (count < MEMBERS_AT_ONCE && map->place->item.aggregation)
        progress->part = SHEAF_PART_DESCRIPTION;
    return count == MEMBERS_AT_ONCE || progress->part;
}

void sheaf_map_add_all(const sheaf_map *map)
{
    sheaf_map_progress progress = {0};
    while (sheaf_map_add_some(map, &progress))
        continue;
    sheaf_map_progress_free(&progress);
}

void sheaf_map_progress_free(sheaf_map_progress *progress)
{
    sheaf_buf_free(&progress->bookmark);
    progress->part = 0;
}
