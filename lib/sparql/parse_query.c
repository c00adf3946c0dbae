/* The four forms of a query, with their clauses and modifiers. */
#include "base/utf8.h"
#include "sparql/parser.h"

#include <stdlib.h>

enum {
    MOST_BYTES = 16 << 20
};

/* The SELECT clause, as long as it takes to check it against what follows. */
typedef struct {
    sparql_token start;
    bool has_star;
    SHEAF_VEC(struct selected {
        int variable;
        const sparql_pattern *assignment;
        sparql_token token;
    })
    columns;
    pattern_list assignments;
} projection;

static void parse_prologue(parser *p)
{
    for (bool is_base; (is_base = parser_takes(p, "BASE")) || parser_takes(p, "PREFIX");) {
        sheaf_str prefix = p->token.text;
        if (!is_base &&
            (p->token.kind != TOKEN_PREFIXED || sheaf_str_find(prefix, ":") != --prefix.size))
            parser_miss(p, "a prefix with its colon");
        if (!is_base)
            parser_advance(p);
        if (p->token.kind != TOKEN_IRI)
            parser_miss(p, "an IRI in < and >");
        const char *iri = parse_iri(p).text.at;
        uint32_t number = is_base ? 0 : sheaf_table_add(&p->prefixes, prefix, NULL);
        if (number > p->namespaces.count)
            sheaf_vec_push(&p->namespaces, iri);
        *(is_base ? &p->query->base : &p->namespaces.at[number - 1]) = iri;
    }
}

static void parse_dataset(parser *p)
{
    while (parser_takes(p, "FROM")) {
        sparql_names *graphs = &p->query->graphs[parser_takes(p, "NAMED")];
        const char *iri = parse_iri(p).text.at;
        sheaf_vec_push(graphs, iri);
    }
}

static void parse_projection(parser *p, sparql_select *select, projection *chosen)
{
    select->is_distinct = parser_takes(p, "DISTINCT") || parser_takes(p, "REDUCED");
    chosen->start = p->token;
    chosen->has_star = parser_takes(p, "*");
    p->aggregating = select;
    while (!chosen->has_star && (p->token.kind == TOKEN_VARIABLE || parser_sees(p, "("))) {
        sparql_expression *expression = parser_takes(p, "(") ? parse_expression(p) : NULL;
        if (expression)
            parser_expect(p, "AS");
        struct selected column = {.token = p->token};
        column.variable = parse_variable(p);
        if (expression) {
            column.assignment =
                parser_add(p, &chosen->assignments,
                           (sparql_pattern){PATTERN_BIND, .subject.variable = column.variable,
                                            .expression = expression});
            parser_expect(p, ")");
        }
        sheaf_vec_push(&chosen->columns, column);
    }
    p->aggregating = NULL;
    if (!chosen->has_star && !chosen->columns.count)
        parser_miss(p, "variables, \"*\" or (an expression AS a variable)");
}

static void parse_keys(parser *p, sparql_select *select)
{
    pattern_list keys = {0};
    parser_expect(p, "BY");
    do {
        bool has_brackets = parser_takes(p, "(");
        sparql_expression *e = has_brackets || p->token.kind == TOKEN_VARIABLE
                                   ? parse_expression(p)
                                   : parse_constraint(p);
        bool is_named = has_brackets && parser_takes(p, "AS");
        bool is_plain = !is_named && sparql_is_variable(e);
        int variable = is_named   ? parse_variable(p)
                       : is_plain ? e->node.variable
                                  : parser_variable(p, NULL);
        parser_add(p, &keys,
                   (sparql_pattern){PATTERN_BIND, .subject.variable = variable,
                                    .expression = is_plain ? NULL : e});
        if (has_brackets)
            parser_expect(p, ")");
    } while (p->token.kind == TOKEN_VARIABLE || parser_sees_constraint(p));
    select->keys = keys.first;
}

static void parse_order(parser *p, sparql_select *select)
{
    sparql_expression **end = &select->order;
    parser_expect(p, "BY");
    do {
        bool is_descending = parser_takes(p, "DESC");
        if ((is_descending || parser_takes(p, "ASC")) && !parser_sees(p, "("))
            parser_miss(p, "\"(\"");
        *end = p->token.kind == TOKEN_VARIABLE
                   ? parser_node(p, (sparql_node){.variable = parse_variable(p)})
                   : parse_constraint(p);
        (*end)->is_descending = is_descending;
        end = &(*end)->next;
    } while (p->token.kind == TOKEN_VARIABLE || parser_sees(p, "ASC") || parser_sees(p, "DESC") ||
             parser_sees_constraint(p));
}

static int64_t parse_count(parser *p)
{
    if (p->token.kind != TOKEN_INTEGER || !sheaf_made_of(p->token.text.at, SHEAF_DIGITS))
        parser_miss(p, "a whole number");
    int64_t count = strtoll(p->token.text.at, NULL, 10);
    parser_advance(p);
    return count;
}

static void parse_modifiers(parser *p, sparql_select *select, pattern_list *assignments)
{
    if (parser_takes(p, "GROUP"))
        parse_keys(p, select);
    p->aggregating = select;
    for (bool has_more = parser_takes(p, "HAVING"); has_more; has_more = parser_sees_constraint(p))
        parser_add(p, assignments,
                   (sparql_pattern){PATTERN_FILTER, .expression = parse_constraint(p)});
    if (parser_takes(p, "ORDER"))
        parse_order(p, select);
    p->aggregating = NULL;
    select->limit = parser_takes(p, "LIMIT") ? parse_count(p) : -1;
    select->offset = parser_takes(p, "OFFSET") ? parse_count(p) : 0;
    if (select->limit < 0 && parser_takes(p, "LIMIT"))
        select->limit = parse_count(p);
    select->assignments = assignments->first;
    select->is_grouped = select->keys || select->aggregates;
    if (!parser_takes(p, "VALUES"))
        return;
    pattern_list joined = {0};
    parser_add(p, &joined, parse_values(p));
    if (select->is_grouped) {
        select->values = joined.first;
    } else {
        joined.first->next = select->where;
        select->where = parser_add(p, &(pattern_list){0},
                                   (sparql_pattern){PATTERN_GROUP, .children = joined.first});
    }
}

static void set_columns(parser *p, sparql_select *select, const variable_set *wanted)
{
    select->columns = parser_alloc(p, p->query->variables.count * sizeof *select->columns);
    for (int variable = 1; variable <= (int)p->query->variables.count; variable++)
        if (variables_have(wanted, variable) && p->query->variables.at[variable - 1])
            select->columns[select->column_count++] = variable;
}

/* 18.2.4.1: in HAVING and ORDER BY, a variable that is no key stands for a sample. */
static void add_samples(parser *p, sparql_select *select, const variable_set *known)
{
    variable_set used = {0};
    sparql_find_uses(select->order, &used);
    for (const sparql_pattern *each = select->assignments; each; each = each->next)
        sparql_find_uses(each->expression, &used);
    for (int variable = 1; variable <= (int)p->query->variables.count; variable++) {
        if (!variables_have(&used, variable) || variables_have(known, variable) ||
            !p->query->variables.at[variable - 1])
            continue;
        sparql_aggregate *sample = parser_alloc(p, sizeof *sample);
        *sample = (sparql_aggregate){
            AGGREGATE_SAMPLE, .argument = parser_node(p, (sparql_node){.variable = variable}),
            .variable = variable, .next = select->aggregates};
        select->aggregates = sample;
    }
}

static void check_column(parser *p, const sparql_select *select, const struct selected *column,
                         const variable_set *known)
{
    const sparql_names *names = &p->query->variables;
    if (column->assignment && variables_have(known, column->variable))
        parser_fail(p, column->token, "?%s has a value already, so AS needs another name",
                    names->at[column->variable - 1]);
    variable_set used = {0};
    variables_add(&used, column->assignment ? 0 : column->variable);
    sparql_find_uses(column->assignment ? column->assignment->expression : NULL, &used);
    for (int variable = 1; select->is_grouped && variable <= (int)names->count; variable++)
        if (variables_have(&used, variable) && !variables_have(known, variable) &&
            names->at[variable - 1])
            parser_fail(p, column->token,
                        "?%s must be in GROUP BY, or in an aggregate such as SAMPLE",
                        names->at[variable - 1]);
}

static void settle_projection(parser *p, sparql_select *select, const projection *chosen)
{
    variable_set known = {0};
    sparql_find_variables(select->is_grouped ? select->keys : select->where, &known);
    sparql_find_variables(select->values, &known);
    if (chosen->has_star && select->is_grouped)
        parser_fail(p, chosen->start,
                    "with GROUP BY or an aggregate, SELECT must name its variables");
    set_columns(p, select, chosen->has_star ? &known : &(variable_set){0});
    variable_set listed = {0};
    for (size_t i = 0; i < chosen->columns.count; i++) {
        const struct selected *column = &chosen->columns.at[i];
        check_column(p, select, column, &known);
        if (!variables_have(&listed, column->variable))
            select->columns[select->column_count++] = column->variable;
        variables_add(&listed, column->variable);
        variables_add(&known, column->variable);
    }
    if (select->is_grouped)
        add_samples(p, select, &known);
}

static void parse_select(parser *p, sparql_select *select, bool is_outermost)
{
    projection chosen = {0};
    parse_projection(p, select, &chosen);
    if (is_outermost)
        parse_dataset(p);
    parser_takes(p, "WHERE");
    select->where = parse_group(p);
    parse_modifiers(p, select, &chosen.assignments);
    if (!p->status)
        settle_projection(p, select, &chosen);
    sheaf_vec_free(&chosen.columns);
}

void parse_subquery(parser *p, sparql_select *select)
{
    parse_select(p, select, false);
}

static sparql_pattern *parse_template(parser *p)
{
    pattern_list triples = {0};
    parser_expect(p, "{");
    p->in_template = true;
    for (bool has_more = true; has_more && !parser_sees(p, "}"); has_more = parser_takes(p, "."))
        parse_triples(p, &triples);
    p->in_template = false;
    parser_expect(p, "}");
    return triples.first;
}

/* In CONSTRUCT WHERE, the same triples are read once more as the pattern. */
static void parse_construct(parser *p)
{
    sheaf_sparql *query = p->query;
    if (parser_sees(p, "{")) {
        query->template = parse_template(p);
        return;
    }
    parse_dataset(p);
    parser_expect(p, "WHERE");
    sparql_lexer lexer = p->lexer;
    sparql_token start = p->token;
    query->template = parse_template(p);
    if (!p->status) {
        p->lexer = lexer;
        p->token = start;
    }
}

static void parse_other_form(parser *p)
{
    sheaf_sparql *query = p->query;
    sparql_select *select = &query->select;
    bool is_describe = query->form == SHEAF_SPARQL_DESCRIBE;
    bool has_star = is_describe && parser_takes(p, "*");
    pattern_list described = {0};
    for (bool has_more = is_describe && !has_star; has_more;
         has_more = p->token.kind == TOKEN_VARIABLE || parser_sees_iri(p))
        parser_add(p, &described, (sparql_pattern){.subject = parse_variable_or_iri(p)});
    query->template = described.first;
    if (query->form == SHEAF_SPARQL_CONSTRUCT)
        parse_construct(p);
    parse_dataset(p);
    bool has_pattern = parser_takes(p, "WHERE") || !is_describe || parser_sees(p, "{");
    select->where =
        has_pattern ? parse_group(p)
                    : parser_add(p, &(pattern_list){0}, (sparql_pattern){.kind = PATTERN_GROUP});
    parse_modifiers(p, select, &(pattern_list){0});
    variable_set wanted = {0};
    sparql_find_variables(has_star ? select->where : query->template, &wanted);
    set_columns(p, select, &wanted);
}

static void parse_query(parser *p)
{
    static const char *const forms[] = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"};
    static const char *const updates[] = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE",
                                          "DROP",   "COPY",   "MOVE", "ADD",   "WITH"};
    parse_prologue(p);
    for (size_t i = 0; i < SHEAF_COUNT(updates); i++)
        if (parser_sees(p, updates[i]))
            parser_fail(p, p->token,
                        "%s belongs to SPARQL Update, which sheaf refuses: queries only read",
                        updates[i]);
    size_t form = 0;
    while (form < SHEAF_COUNT(forms) && !parser_takes(p, forms[form]))
        form++;
    p->query->form = (sheaf_sparql_form)form;
    if (form == SHEAF_COUNT(forms))
        parser_miss(p, "SELECT, ASK, CONSTRUCT or DESCRIBE");
    else if (form == SHEAF_SPARQL_SELECT)
        parse_select(p, &p->query->select, true);
    else
        parse_other_form(p);
    if (p->token.kind)
        parser_miss(p, "the end of the query");
}

sheaf_status sheaf_sparql_parse(const sheaf_input *input, const char *base,
                                const sheaf_reporter *reporter, sheaf_sparql **query,
                                sheaf_error *error)
{
    parser p = {.query = sheaf_alloc(sizeof *p.query),
                .input = input,
                .reporter = reporter,
                .lexer.rest = input->bytes,
                .token.raw = input->bytes,
                .error = error};
    p.query->base = sheaf_arena_text(&p.query->arena, base);
    if (sheaf_str_starts(input->bytes, SHEAF_UTF8_BOM))
        p.lexer.rest = sheaf_str_from(input->bytes, strlen(SHEAF_UTF8_BOM));
    if (p.lexer.rest.size > MOST_BYTES)
        parser_fail(&p, p.token, "the query is past the limit of %d MiB", MOST_BYTES >> 20);
    for (sheaf_str rest = p.lexer.rest; rest.size && !p.status;) {
        sparql_token here = {.raw = rest};
        if (sheaf_utf8_next(&rest) < 0)
            parser_fail(&p, here, "this is not UTF-8");
    }
    parser_advance(&p);
    parse_query(&p);
    sheaf_table_free(&p.prefixes);
    sheaf_table_free(&p.names);
    sheaf_table_free(&p.labels);
    sheaf_vec_free(&p.namespaces);
    sheaf_vec_free(&p.named);
    if (p.status)
        sheaf_sparql_free(p.query);
    *query = p.status ? NULL : p.query;
    return p.status;
}
