/* An item as an LDP RDF source: its description, its sets and its members. */
#include "base/iri.h"
#include "base/iri_syntax.h"
#include "hub/statements.h"
#include "oai/protocol.h"
#include "pipeline/gate.h"
#include "pipeline/lists/lists.h"
#include "provider/ldp/ldp.h"

static bool shows_members(const sheaf_item *item)
{
    return item->members <= SHEAF_MAP_RECORD_MEMBERS;
}

static const char *member_iri(exchange *x, const sheaf_member *member)
{
    sheaf_item item;
    if (member->iri || !sheaf_store_item(x->hub.store, sheaf_member_item(member), &x->arena, &item))
        return sheaf_arena_text(&x->arena, member->iri ? member->iri : "");
    sheaf_place place = sheaf_hub_item_place(&x->hub, &item, &x->arena);
    return sheaf_arena_join(&x->arena, sheaf_exchange_url(x, "/ldp/"), sheaf_place_slug(&place));
}

static void state_description(const ldp_resource *r, sheaf_statement_sink sink)
{
    exchange *x = r->x;
    const sheaf_item *item = &x->place.item;
    if (item->aggregation)
        sheaf_emit(sink, sheaf_iri(r->iri), FOAF "primaryTopic", sheaf_iri(item->aggregation));
    else if (!sheaf_store_has_statements(x->hub.store, item->id, NULL))
        sheaf_emit(sink, sheaf_iri(r->iri), RDF "type", sheaf_iri(ORE "Aggregation"));
    sheaf_hub_state_item(&x->hub, item, item->aggregation ? item->aggregation : r->iri, sink);
}

void sheaf_ldp_state_source(const ldp_resource *r, sheaf_statement_sink sink)
{
    exchange *x = r->x;
    const sheaf_item *item = &x->place.item;
    sheaf_term self = sheaf_iri(item->aggregation ? item->aggregation : r->iri);
    state_description(r, sink);
    for (size_t i = 0; i < item->sets.count; i++)
        sheaf_emit(
            sink, self, ORE "isAggregatedBy",
            sheaf_iri(sheaf_hub_scope_place(&x->hub, item->sets.at[i], &x->arena).aggregation));
    if (!item->members || !shows_members(item))
        return;
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(x->hub.store, &walk, item->id, 1);
    for (sheaf_member member; sheaf_store_next_member(x->hub.store, &walk, &member);)
        if (!sheaf_hub_hides_member(&x->hub, &member))
            sheaf_emit(sink, self, ORE "aggregates", sheaf_iri(member_iri(x, &member)));
    sheaf_member_walk_free(&walk);
}

/* A request's body, split into the parts that the store keeps separately. */
typedef struct {
    const ldp_resource *r;
    sheaf_graph description;
    sheaf_numbers sets;
    sheaf_table names;                 /* the members' IRIs as published, in the body's order */
    SHEAF_VEC(const char *) spellings; /* how the body spells each IRI in `names` */
    SHEAF_VEC(sheaf_member) members;
} parts;

/* Return the setSpec in the IRI of a set or of its page, or NULL. The set need not exist yet. */
static const char *spec_in(exchange *x, const char *iri)
{
    const char *rest = sheaf_after(iri, sheaf_exchange_url(x, "/sets/"));
    return rest ? sheaf_iri_without_fragment(&x->arena, rest) : NULL;
}

static sheaf_status classify_statement(parts *p, const sheaf_statement *s, sheaf_error *error)
{
    exchange *x = p->r->x;
    bool is_own = sheaf_term_is(s->subject, p->r->iri);
    const char *spec =
        is_own && s->object.kind == SHEAF_IRI && sheaf_term_is(s->predicate, ORE "isAggregatedBy")
            ? spec_in(x, s->object.text.at)
            : NULL;
    if (spec) {
        if (!sheaf_oai_is_set_spec(spec) || sheaf_oai_check_set_depth(sheaf_str_of(spec), error))
            return sheaf_fail(error, SHEAF_CLASH, "\"%.200s\" cannot be the spec of a set", spec);
        sheaf_vec_push(&p->sets, sheaf_store_ensure_set(x->hub.store, spec, NULL));
    } else if (is_own && sheaf_term_is(s->predicate, ORE "aggregates")) {
        if (s->object.kind != SHEAF_IRI)
            return sheaf_fail(error, SHEAF_CLASH, "what it ore:aggregates must have an IRI");
        bool is_new = false;
        sheaf_table_add(&p->names, sheaf_str_of(sheaf_iri_mend(&x->arena, s->object.text.at)),
                        &is_new);
        if (is_new)
            sheaf_vec_push(&p->spellings, sheaf_arena_copy(&x->arena, s->object.text));
    } else {
        sheaf_graph_add(&p->description, s);
    }
    return SHEAF_OK;
}

static sheaf_status add_member(parts *p, const char *iri, sheaf_error *error)
{
    exchange *x = p->r->x;
    const char *slug = sheaf_after(iri, sheaf_exchange_url(x, "/ldp/"));
    sheaf_place place = {0};
    if (slug)
        sheaf_exchange_find_item(x, slug, &place);
    else
        sheaf_hub_place_named(&x->hub, iri, &x->arena, &place);
    const sheaf_item *item = &place.item;
    if (item->deleted || (slug && !item->id))
        return sheaf_fail(error, SHEAF_CLASH,
                          "the member %s would be an item of this hub, but there is none", iri);
    sheaf_vec_push(&p->members, !item->id || item->aggregation
                                    ? (sheaf_member){.iri = item->id ? item->aggregation : iri}
                                : item->space == SHEAF_SPACE_OWN
                                    ? (sheaf_member){.child = item->id}
                                    : (sheaf_member){.link = item->id});
    return SHEAF_OK;
}

/*
 * Build the new list of members. RDF has no order, so members that stay keep their order, and new
 * members follow in the order of the body.
 */
static sheaf_status list_members(parts *p, sheaf_error *error)
{
    exchange *x = p->r->x;
    sheaf_table kept = {0};
    sheaf_member_walk walk = {0};
    sheaf_store_seek_member(x->hub.store, &walk, x->place.item.id, 1);
    for (sheaf_member member;
         x->place.item.members && sheaf_store_next_member(x->hub.store, &walk, &member);) {
        const char *name = member_iri(x, &member);
        sheaf_str published = sheaf_str_of(sheaf_iri_mend(&x->arena, name));
        if (!sheaf_table_find(&p->names, published))
            continue;
        sheaf_table_add(&kept, published, NULL);
        member.iri = member.iri ? name : NULL;
        member.title = sheaf_arena_text(&x->arena, member.title);
        member.contributor = sheaf_arena_text(&x->arena, member.contributor);
        sheaf_vec_push(&p->members, member);
    }
    sheaf_status status = SHEAF_OK;
    for (uint32_t number = 1; !status && number <= p->spellings.count; number++)
        if (!sheaf_table_find(&kept, sheaf_table_key(&p->names, number)))
            status = add_member(p, p->spellings.at[number - 1], error);
    sheaf_member_walk_free(&walk);
    sheaf_table_free(&kept);
    return status;
}

static sheaf_status read_parts(parts *p, sheaf_error *error)
{
    const ldp_resource *r = p->r;
    sheaf_graph body = {0};
    sheaf_status status = sheaf_ldp_read_body(r, &body, error);
    if (!status && sheaf_graph_size(&body) &&
        !sheaf_graph_has(&body, (sheaf_triple){sheaf_graph_iri(&body, r->iri), 0, 0}))
        status = sheaf_fail(error, SHEAF_CLASH,
                            "the body says nothing of the resource itself; call that <> or <%s>",
                            r->iri);
    for (size_t i = 0; !status && i < sheaf_graph_size(&body); i++) {
        sheaf_statement statement = sheaf_graph_statement(&body, i);
        status = classify_statement(p, &statement, error);
    }
    sheaf_graph_free(&body);
    if (!status && !shows_members(&r->x->place.item) && sheaf_table_count(&p->names))
        return sheaf_fail(
            error, SHEAF_CLASH,
            "it has more than 10,000 members, so they cannot be changed here; see /api");
    return status || !shows_members(&r->x->place.item) ? status : list_members(p, error);
}

static bool is_description_unchanged(const parts *p)
{
    const sheaf_item *item = &p->r->x->place.item;
    if (!item->id || item->deleted)
        return false;
    sheaf_graph stored = {0};
    state_description(p->r, sheaf_graph_sink(&stored));
    bool agrees = sheaf_statements_agree(&stored, &p->description);
    sheaf_graph_free(&stored);
    return agrees;
}

static sheaf_status put_parts(parts *p, sheaf_error *error)
{
    exchange *x = p->r->x;
    sheaf_update update;
    sheaf_status status = sheaf_ldp_begin_update(p->r, &update, error);
    sheaf_described described = {0};
    sheaf_record record =
        sheaf_hub_describe(&x->hub, &p->description, p->r->iri, update.key, &described);
    update.records = &record;
    update.record_count = !is_description_unchanged(p);
    update.has_sets = true;
    update.sets = (sheaf_ids){p->sets.at, p->sets.count};
    update.has_members = shows_members(&x->place.item);
    update.members = p->members.at;
    update.member_count = p->members.count;
    sheaf_put_result result = {0};
    if (!status)
        status = sheaf_gate_put(x->hub.store, &update, NULL, &result, error);
    if (!status && p->members.count)
        status = sheaf_list_check_cycle(&x->hub, &(sheaf_item){.id = result.id, .key = update.key},
                                        error);
    sheaf_described_free(&described);
    return status;
}

sheaf_status sheaf_ldp_write_source(const ldp_resource *r, sheaf_error *error)
{
    parts p = {.r = r};
    sheaf_status status = read_parts(&p, error);
    if (!status)
        status = put_parts(&p, error);
    sheaf_graph_free(&p.description);
    sheaf_vec_free(&p.sets);
    sheaf_table_free(&p.names);
    sheaf_vec_free(&p.spellings);
    sheaf_vec_free(&p.members);
    return status;
}
