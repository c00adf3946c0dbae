/*
 * Parsing property paths, and translating them into patterns (SPARQL 1.1, 18.2.2.4). Only closures,
 * the paths with "*", "+" or "?", need a kind of pattern of their own.
 */
#include "sparql/parse/parser.h"

struct sparql_path {
    enum {
        LINK,
        NEGATION, /* of the links in `parts` */
        SEQUENCE,
        ALTERNATIVE,
        CLOSURE
    } kind;
    bool is_inverse;
    bool may_stay, may_repeat;
    sheaf_term iri;
    sparql_path *parts, *next;
};

static sparql_path *parse_parts(parser *p, bool are_alternatives);
static void add_path(parser *p, pattern_list *list, sparql_node subject, const sparql_path *path,
                     sparql_node object);

static sparql_path *new_path(parser *p, sparql_path path)
{
    sparql_path *made = sheaf_parser_alloc(p, sizeof *made);
    *made = path;
    return made;
}

static sparql_path *parse_link(parser *p)
{
    bool is_type = sheaf_str_is(p->lexeme.raw, "a") && sheaf_parser_takes(p, "a");
    return new_path(
        p, (sparql_path){LINK, .iri = is_type ? sheaf_iri(RDF "type") : sheaf_parse_iri(p)});
}

/* Parse a negated property set, as one negation of forward links and another of inverse links. */
static sparql_path *parse_negation(parser *p)
{
    sparql_path *forward = new_path(p, (sparql_path){.kind = NEGATION});
    sparql_path *back = new_path(p, (sparql_path){NEGATION, .is_inverse = true});
    bool has_brackets = sheaf_parser_takes(p, "(");
    for (bool has_more = !has_brackets || !sheaf_parser_sees(p, ")"); has_more;
         has_more = has_brackets && sheaf_parser_takes(p, "|")) {
        sparql_path *side = sheaf_parser_takes(p, "^") ? back : forward;
        sparql_path *link = parse_link(p);
        link->next = side->parts;
        side->parts = link;
    }
    if (has_brackets)
        sheaf_parser_expect(p, ")");
    if (!forward->parts || !back->parts)
        return back->parts ? back : forward;
    forward->next = back;
    return new_path(p, (sparql_path){ALTERNATIVE, .parts = forward});
}

static sparql_path *parse_element(parser *p)
{
    bool is_inverse = sheaf_parser_takes(p, "^");
    sparql_path *path;
    if (sheaf_parser_takes(p, "(")) {
        sheaf_parser_enter(p);
        path = parse_parts(p, true);
        sheaf_parser_expect(p, ")");
        sheaf_parser_leave(p);
    } else {
        path = sheaf_parser_takes(p, "!") ? parse_negation(p) : parse_link(p);
    }
    sparql_path closure = {CLOSURE, .may_stay = !sheaf_parser_sees(p, "+"),
                           .may_repeat = !sheaf_parser_sees(p, "?"), .parts = path};
    if (sheaf_parser_takes(p, "*") || sheaf_parser_takes(p, "+") || sheaf_parser_takes(p, "?"))
        path = new_path(p, closure);
    path->is_inverse ^= is_inverse;
    return path;
}

static sparql_path *parse_parts(parser *p, bool are_alternatives)
{
    sparql_path *first = are_alternatives ? parse_parts(p, false) : parse_element(p);
    for (sparql_path *last = first; sheaf_parser_takes(p, are_alternatives ? "|" : "/");
         last = last->next)
        last->next = are_alternatives ? parse_parts(p, false) : parse_element(p);
    return first->next ? new_path(p, (sparql_path){are_alternatives ? ALTERNATIVE : SEQUENCE,
                                                   .parts = first})
                       : first;
}

const sparql_path *sheaf_parse_path(parser *p)
{
    return parse_parts(p, true);
}

static sparql_node hidden_variable(parser *p)
{
    return (sparql_node){.variable = sheaf_parser_variable(p, NULL)};
}

static sparql_pattern group_of(parser *p, sparql_node subject, const sparql_path *path,
                               sparql_node object)
{
    pattern_list list = {0};
    add_path(p, &list, subject, path, object);
    return (sparql_pattern){PATTERN_GROUP, .children = list.first};
}

static sparql_pattern negation_of(parser *p, sparql_node subject, const sparql_path *path,
                                  sparql_node object)
{
    pattern_list list = {0};
    sparql_node predicate = hidden_variable(p);
    sheaf_parser_add(p, &list,
                     (sparql_pattern){PATTERN_TRIPLE, subject, predicate, .object = object});
    for (const sparql_path *link = path->parts; link; link = link->next) {
        sparql_expression *operands = sheaf_parser_node(p, predicate);
        operands->next = sheaf_parser_node(p, (sparql_node){.term = link->iri});
        sheaf_parser_add(
            p, &list,
            (sparql_pattern){PATTERN_FILTER, .expression = sheaf_parser_call(p, "!=", operands)});
    }
    return (sparql_pattern){PATTERN_GROUP, .children = list.first};
}

/*
 * Make a subquery for the nodes at which a closure can start. If the path may have zero steps, that
 * is every node of the graph.
 */
static sparql_pattern *starts_of(parser *p, sparql_closure *closure)
{
    sparql_select *select = sheaf_parser_alloc(p, sizeof *select);
    *select = (sparql_select){.where = closure->step,
                              .columns = &closure->from,
                              .column_count = 1,
                              .is_distinct = true,
                              .limit = -1};
    if (closure->may_stay) {
        pattern_list sides = {0};
        sparql_node from = {.variable = closure->from};
        sparql_node to = {.variable = closure->to};
        sparql_node any = hidden_variable(p);
        sheaf_parser_add(p, &sides, (sparql_pattern){PATTERN_TRIPLE, from, any, .object = to});
        sheaf_parser_add(p, &sides, (sparql_pattern){PATTERN_TRIPLE, to, any, .object = from});
        select->where = sheaf_parser_add(p, &(pattern_list){0},
                                         (sparql_pattern){PATTERN_UNION, .children = sides.first});
    }
    return sheaf_parser_add(p, &(pattern_list){0},
                            (sparql_pattern){PATTERN_SELECT, .select = select});
}

static sparql_pattern closure_of(parser *p, sparql_node subject, const sparql_path *path,
                                 sparql_node object)
{
    sparql_closure *closure = sheaf_parser_alloc(p, sizeof *closure);
    sparql_node from = hidden_variable(p);
    sparql_node to = hidden_variable(p);
    *closure = (sparql_closure){from.variable, to.variable, .may_stay = path->may_stay,
                                .may_repeat = path->may_repeat, .needs_node = p->path_has_no_term};
    closure->step = sheaf_parser_add(p, &(pattern_list){0}, group_of(p, from, path->parts, to));
    closure->starts = starts_of(p, closure);
    return (sparql_pattern){PATTERN_CLOSURE, subject, .object = object, .closure = closure};
}

static sparql_pattern link_of(parser *p, sparql_node subject, sheaf_term iri, sparql_node object)
{
    bool is_match = sheaf_term_is(iri, SHEAF_NS "matches");
    if (is_match && object.term.kind != SHEAF_LITERAL)
        sheaf_parser_fail(p, p->lexeme, "sheaf:matches must be followed by a string of words");
    p->query->has_matches |= is_match;
    return (sparql_pattern){
        is_match ? PATTERN_MATCH : PATTERN_TRIPLE, subject, {.term = iri}, .object = object};
}

static void add_path(parser *p, pattern_list *list, sparql_node subject, const sparql_path *path,
                     sparql_node object)
{
    sparql_node from = path->is_inverse ? object : subject;
    sparql_node to = path->is_inverse ? subject : object;
    pattern_list sides = {0};
    switch (path->kind) {
    case LINK:
        sheaf_parser_add(p, list, link_of(p, from, path->iri, to));
        break;
    case NEGATION:
        sheaf_parser_add(p, list, negation_of(p, from, path, to));
        break;
    case CLOSURE:
        sheaf_parser_add(p, list, closure_of(p, from, path, to));
        break;
    case SEQUENCE:
        for (const sparql_path *part = path->parts; part && !p->status; part = part->next) {
            sparql_node between = part->next ? hidden_variable(p) : to;
            add_path(p, list, from, part, between);
            from = between;
        }
        break;
    case ALTERNATIVE:
        for (const sparql_path *part = path->parts; part && !p->status; part = part->next)
            sheaf_parser_add(p, &sides, group_of(p, from, part, to));
        sheaf_parser_add(p, list, (sparql_pattern){PATTERN_UNION, .children = sides.first});
    }
}

void sheaf_parser_add_path(parser *p, pattern_list *list, sparql_node subject,
                           const sparql_path *path, sparql_node object)
{
    p->path_has_no_term = subject.variable && object.variable;
    add_path(p, list, subject, path, object);
}
