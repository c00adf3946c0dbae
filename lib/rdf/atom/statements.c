/* Turning Atom's own elements into statements. */
#include "base/iri.h"
#include "rdf/atom/atom.h"
#include "rdf/vocab.h"

static void hold(atom_reader *r, const sheaf_term *subject, const char *predicate,
                 sheaf_term object)
{
    sheaf_vec_push(&r->held, (atom_held){subject, predicate, object});
}

static void hold_text(atom_reader *r, const sheaf_term *subject, const char *predicate,
                      sheaf_str text, const char *language)
{
    if (text.size)
        hold(r, subject, predicate, sheaf_literal(sheaf_arena_copy(&r->arena, text), language));
}

/*
 * Apply the open element's rule to `value`. Returns a copy of the value in the arena, for use as
 * the subject of further statements.
 */
static const sheaf_term *apply_rule(atom_reader *r, sheaf_term value)
{
    const atom_rule *rule = &r->top->rule;
    if (rule->predicate)
        hold(r, &r->nodes[rule->subject], rule->predicate, value);
    if (rule->names && !r->nodes[rule->names].kind)
        r->nodes[rule->names] = value;
    sheaf_term *subject = sheaf_arena_alloc(&r->arena, sizeof *subject);
    *subject = value;
    return subject;
}

static void emit_held(atom_reader *r)
{
    const sheaf_term *nodes = r->nodes;
    if (nodes[ATOM_MEMBER].kind) {
        hold(r, &nodes[ATOM_PROXY], ORE "proxyFor", nodes[ATOM_MEMBER]);
        hold(r, &nodes[ATOM_PROXY], ORE "proxyIn", nodes[ATOM_AGGREGATION]);
    } else if (r->top->rule.table && r->top->rule.table->topic == ATOM_MEMBER) {
        sheaf_warn(r->reading->reporter, "%s:%ld: an entry has no link \"alternate\" to a member",
                   r->reading->input->name, r->reading->input->line);
    }
    for (size_t i = 0; i < r->held.count; i++) {
        const atom_held *held = &r->held.at[i];
        if (held->subject->kind)
            sheaf_emit(r->reading->sink, *held->subject, held->predicate, held->object);
    }
    r->held.count = 0;
    r->nodes[ATOM_SOURCE] = r->nodes[ATOM_MEMBER] = r->nodes[ATOM_PROXY] = (sheaf_term){0};
    sheaf_arena_rewind(&r->arena, r->root_position);
}

static sheaf_status resolve(atom_reader *r, sheaf_str reference, const char **iri)
{
    return reference.size ? sheaf_reading_resolve(r->reading, &r->arena, r->top->base, reference,
                                                  iri, r->error)
                          : SHEAF_OK;
}

static sheaf_status read_link(atom_reader *r, const sheaf_xml_element *link)
{
    const char *iri = NULL;
    sheaf_status status = resolve(r, sheaf_atom_attribute(link, "href"), &iri);
    if (!status && !iri && r->top->rule.predicate)
        sheaf_warn(r->reading->reporter, "%s:%ld: a link \"%s\" has no href",
                   r->reading->input->name, r->reading->input->line, sheaf_atom_relation(link));
    if (!iri)
        return status;
    const sheaf_term *target = apply_rule(r, sheaf_iri(iri));
    hold_text(r, target, DC "title", sheaf_atom_attribute(link, "title"), r->top->language);
    hold_text(r, target, DC "format", sheaf_atom_attribute(link, "type"), NULL);
    hold_text(r, target, DC "language", sheaf_atom_attribute(link, "hreflang"), NULL);
    hold_text(r, target, DCTERMS "extent", sheaf_atom_attribute(link, "length"), NULL);
    return SHEAF_OK;
}

static void read_category(atom_reader *r, const sheaf_xml_element *category)
{
    sheaf_str term = sheaf_atom_attribute(category, "term");
    const char *scheme =
        sheaf_iri_resolve(&r->arena, NULL, sheaf_atom_attribute(category, "scheme"));
    const char *event = scheme ? sheaf_after(scheme, SHEAF_NS_OREATOM) : NULL;
    const char *iri = sheaf_iri_resolve(&r->arena, NULL, term);
    if (event && sheaf_among(event, "created modified")) {
        hold_text(r, &r->nodes[r->top->rule.subject], sheaf_arena_join(&r->arena, DCTERMS, event),
                  term, NULL);
    } else if (iri) {
        const sheaf_term *type = apply_rule(r, sheaf_iri(iri));
        hold_text(r, type, RDFS "label", sheaf_atom_attribute(category, "label"), r->top->language);
        if (scheme)
            hold(r, type, RDFS "isDefinedBy", sheaf_iri(scheme));
    }
}

static void end_person(atom_reader *r)
{
    const atom_frame *who = r->top;
    if (!who->name && !who->email && !who->uri)
        return;
    bool is_named = who->uri && who->rule.kind != ATOM_PERSON;
    const sheaf_term *person =
        apply_rule(r, is_named ? sheaf_iri(who->uri)
                               : sheaf_reading_new_blank(&r->people, &r->arena, ++r->blanks));
    if (who->name)
        hold(r, person, FOAF "name", sheaf_literal(who->name, who->language));
    if (who->email)
        hold(r, person, FOAF "mbox", sheaf_iri(who->email));
    if (who->uri && !is_named)
        hold(r, person, FOAF "page", sheaf_iri(who->uri));
}

static sheaf_status end_person_field(atom_reader *r, const char *text)
{
    atom_frame *person = r->top - 1;
    if (sheaf_equal(r->top->rule.name, "uri"))
        return resolve(r, sheaf_str_of(text), &person->uri);
    if (sheaf_equal(r->top->rule.name, "email")) {
        const char *scheme = sheaf_after(text, "mailto:") ? "" : "mailto:";
        return resolve(r, sheaf_str_of(sheaf_arena_join(&r->arena, scheme, text)), &person->email);
    }
    person->name = text;
    person->language = r->top->language;
    return SHEAF_OK;
}

/*
 * Guess whether text is meant as an IRI. "Note:" also looks like a scheme, so accept only an IRI
 * with an authority, or an info: or urn: IRI.
 */
static bool looks_like_iri(const char *text)
{
    return sheaf_iri_is_valid(text) && (sheaf_iri_split(text).authority.size ||
                                        sheaf_after(text, "info:") || sheaf_after(text, "urn:"));
}

static sheaf_status end_text(atom_reader *r)
{
    atom_frame *ended = r->top;
    atom_kind kind = ended->rule.kind;
    const char *text = sheaf_arena_copy(&r->arena, sheaf_str_trim(sheaf_buf_str(&r->text)));
    if (!*text)
        return SHEAF_OK;
    sheaf_status status = SHEAF_OK;
    if (kind == ATOM_PERSON_FIELD) {
        status = end_person_field(r, text);
    } else if (kind == ATOM_GENERATOR) {
        ended->name = text;
    } else if (kind == ATOM_IRI || (kind == ATOM_TEXT_OR_IRI && looks_like_iri(text))) {
        status = resolve(r, sheaf_str_of(text), &text);
        apply_rule(r, sheaf_iri(text));
    } else {
        apply_rule(r, ended->is_html
                          ? sheaf_typed(text, RDF "HTML")
                          : sheaf_literal(text, kind == ATOM_DATE ? NULL : ended->language));
    }
    return status;
}

sheaf_status sheaf_atom_start_element(atom_reader *r, const sheaf_xml_element *element)
{
    if (r->top->rule.kind == ATOM_CATEGORY)
        read_category(r, element);
    if (r->top->rule.kind == ATOM_GENERATOR)
        return resolve(r, sheaf_atom_attribute(element, "uri"), &r->top->uri);
    return r->top->rule.kind == ATOM_LINK ? read_link(r, element) : SHEAF_OK;
}

sheaf_status sheaf_atom_end_element(atom_reader *r)
{
    atom_kind kind = r->top->rule.kind;
    sheaf_status status = kind >= ATOM_GENERATOR ? end_text(r) : SHEAF_OK;
    if (!status && (kind == ATOM_PERSON || kind == ATOM_NAMED_PERSON || kind == ATOM_GENERATOR))
        end_person(r);
    if (!status && r->top == r->frames + 2)
        emit_held(r);
    return status;
}
