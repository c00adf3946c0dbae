/* Parsing the four forms of query, with their clauses and solution modifiers. */
#include "base/utf8.h"
#include "sparql/parse/parser.h"

#include <stdlib.h>

enum {
    MOST_BYTES = 16 << 20
};

/* The SELECT clause, kept until it can be checked against the rest of the query. */
typedef struct {
    sparql_lexeme start;
    bool has_star;
    SHEAF_VEC(struct selected {
        int variable;
        const sparql_pattern *assignment;
        sparql_lexeme lexeme;
    })
    columns;
    pattern_list assignments;
} projection;

static void parse_prologue(parser *p)
{
    for (bool is_base;
         (is_base = sheaf_parser_takes(p, "BASE")) || sheaf_parser_takes(p, "PREFIX");) {
        sheaf_str prefix = p->lexeme.text;
        if (!is_base &&
            (p->lexeme.kind != LEXEME_PREFIXED || sheaf_str_find(prefix, ":") != --prefix.size))
            sheaf_parser_fail_expected(p, "a prefix with its colon");
        if (!is_base)
            sheaf_parser_advance(p);
        if (p->lexeme.kind != LEXEME_IRI)
            sheaf_parser_fail_expected(p, "an IRI in < and >");
        const char *iri = sheaf_parse_iri(p).text.at;
        uint32_t number = is_base ? 0 : sheaf_table_add(&p->prefixes, prefix, NULL);
        if (number > p->namespaces.count)
            sheaf_vec_push(&p->namespaces, iri);
        *(is_base ? &p->query->base : &p->namespaces.at[number - 1]) = iri;
    }
}

static void parse_dataset(parser *p)
{
    while (sheaf_parser_takes(p, "FROM")) {
        sparql_names *graphs = &p->query->graphs[sheaf_parser_takes(p, "NAMED")];
        const char *iri = sheaf_parse_iri(p).text.at;
        sheaf_vec_push(graphs, iri);
    }
}

static void parse_projection(parser *p, sparql_select *select, projection *chosen)
{
    select->is_distinct = sheaf_parser_takes(p, "DISTINCT") || sheaf_parser_takes(p, "REDUCED");
    chosen->start = p->lexeme;
    chosen->has_star = sheaf_parser_takes(p, "*");
    p->aggregating = select;
    while (!chosen->has_star && (p->lexeme.kind == LEXEME_VARIABLE || sheaf_parser_sees(p, "("))) {
        sparql_expression *expression =
            sheaf_parser_takes(p, "(") ? sheaf_parse_expression(p) : NULL;
        if (expression)
            sheaf_parser_expect(p, "AS");
        struct selected column = {.lexeme = p->lexeme};
        column.variable = sheaf_parse_variable(p);
        if (expression) {
            column.assignment =
                sheaf_parser_add(p, &chosen->assignments,
                                 (sparql_pattern){PATTERN_BIND, .subject.variable = column.variable,
                                                  .expression = expression});
            sheaf_parser_expect(p, ")");
        }
        sheaf_vec_push(&chosen->columns, column);
    }
    p->aggregating = NULL;
    if (!chosen->has_star && !chosen->columns.count)
        sheaf_parser_fail_expected(p, "variables, \"*\" or (an expression AS a variable)");
}

static void parse_keys(parser *p, sparql_select *select)
{
    pattern_list keys = {0};
    sheaf_parser_expect(p, "BY");
    do {
        bool has_brackets = sheaf_parser_takes(p, "(");
        sparql_expression *e = has_brackets || p->lexeme.kind == LEXEME_VARIABLE
                                   ? sheaf_parse_expression(p)
                                   : sheaf_parse_constraint(p);
        bool is_named = has_brackets && sheaf_parser_takes(p, "AS");
        bool is_plain = !is_named && sparql_is_variable(e);
        int variable = is_named   ? sheaf_parse_variable(p)
                       : is_plain ? e->node.variable
                                  : sheaf_parser_variable(p, NULL);
        sheaf_parser_add(p, &keys,
                         (sparql_pattern){PATTERN_BIND, .subject.variable = variable,
                                          .expression = is_plain ? NULL : e});
        if (has_brackets)
            sheaf_parser_expect(p, ")");
    } while (p->lexeme.kind == LEXEME_VARIABLE || sheaf_parser_sees_constraint(p));
    select->keys = keys.first;
}

static void parse_order(parser *p, sparql_select *select)
{
    sparql_expression **end = &select->order;
    sheaf_parser_expect(p, "BY");
    do {
        bool is_descending = sheaf_parser_takes(p, "DESC");
        if ((is_descending || sheaf_parser_takes(p, "ASC")) && !sheaf_parser_sees(p, "("))
            sheaf_parser_fail_expected(p, "\"(\"");
        *end = p->lexeme.kind == LEXEME_VARIABLE
                   ? sheaf_parser_node(p, (sparql_node){.variable = sheaf_parse_variable(p)})
                   : sheaf_parse_constraint(p);
        (*end)->is_descending = is_descending;
        end = &(*end)->next;
    } while (p->lexeme.kind == LEXEME_VARIABLE || sheaf_parser_sees(p, "ASC") ||
             sheaf_parser_sees(p, "DESC") || sheaf_parser_sees_constraint(p));
}

static int64_t parse_count(parser *p)
{
    if (p->lexeme.kind != LEXEME_INTEGER || !sheaf_made_of(p->lexeme.text.at, SHEAF_DIGITS))
        sheaf_parser_fail_expected(p, "a whole number");
    int64_t count = strtoll(p->lexeme.text.at, NULL, 10);
    sheaf_parser_advance(p);
    return count;
}

static void parse_modifiers(parser *p, sparql_select *select, pattern_list *assignments)
{
    if (sheaf_parser_takes(p, "GROUP"))
        parse_keys(p, select);
    p->aggregating = select;
    for (bool has_more = sheaf_parser_takes(p, "HAVING"); has_more;
         has_more = sheaf_parser_sees_constraint(p))
        sheaf_parser_add(p, assignments,
                         (sparql_pattern){PATTERN_FILTER, .expression = sheaf_parse_constraint(p)});
    if (sheaf_parser_takes(p, "ORDER"))
        parse_order(p, select);
    p->aggregating = NULL;
    select->limit = sheaf_parser_takes(p, "LIMIT") ? parse_count(p) : -1;
    select->offset = sheaf_parser_takes(p, "OFFSET") ? parse_count(p) : 0;
    if (select->limit < 0 && sheaf_parser_takes(p, "LIMIT"))
        select->limit = parse_count(p);
    select->assignments = assignments->first;
    select->is_grouped = select->keys || select->aggregates;
    if (!sheaf_parser_takes(p, "VALUES"))
        return;
    pattern_list joined = {0};
    sheaf_parser_add(p, &joined, sheaf_parse_values(p));
    if (select->is_grouped) {
        select->values = joined.first;
    } else {
        joined.first->next = select->where;
        select->where = sheaf_parser_add(p, &(pattern_list){0},
                                         (sparql_pattern){PATTERN_GROUP, .children = joined.first});
    }
}

static void set_columns(parser *p, sparql_select *select, const variable_set *wanted)
{
    select->columns = sheaf_parser_alloc(p, p->query->variables.count * sizeof *select->columns);
    for (int variable = 1; variable <= (int)p->query->variables.count; variable++)
        if (variables_have(wanted, variable) && p->query->variables.at[variable - 1])
            select->columns[select->column_count++] = variable;
}

/*
 * Treat a variable in HAVING or ORDER BY that is not a grouping key as SAMPLE() of that variable
 * (SPARQL 1.1, 18.2.4.1).
 */
static void add_samples(parser *p, sparql_select *select, const variable_set *known)
{
    variable_set used = {0};
    sheaf_sparql_find_uses(select->order, &used);
    for (const sparql_pattern *each = select->assignments; each; each = each->next)
        sheaf_sparql_find_uses(each->expression, &used);
    for (int variable = 1; variable <= (int)p->query->variables.count; variable++) {
        if (!variables_have(&used, variable) || variables_have(known, variable) ||
            !p->query->variables.at[variable - 1])
            continue;
        sparql_aggregate *sample = sheaf_parser_alloc(p, sizeof *sample);
        *sample = (sparql_aggregate){
            AGGREGATE_SAMPLE, .argument = sheaf_parser_node(p, (sparql_node){.variable = variable}),
            .variable = variable, .next = select->aggregates};
        select->aggregates = sample;
    }
}

static void check_column(parser *p, const sparql_select *select, const struct selected *column,
                         const variable_set *known)
{
    const sparql_names *names = &p->query->variables;
    if (column->assignment && variables_have(known, column->variable))
        sheaf_parser_fail(p, column->lexeme, "?%s has a value already, so AS needs another name",
                          names->at[column->variable - 1]);
    variable_set used = {0};
    variables_add(&used, column->assignment ? 0 : column->variable);
    sheaf_sparql_find_uses(column->assignment ? column->assignment->expression : NULL, &used);
    for (int variable = 1; select->is_grouped && variable <= (int)names->count; variable++)
        if (variables_have(&used, variable) && !variables_have(known, variable) &&
            names->at[variable - 1])
            sheaf_parser_fail(p, column->lexeme,
                              "?%s must be in GROUP BY, or in an aggregate such as SAMPLE",
                              names->at[variable - 1]);
}

static void resolve_projection(parser *p, sparql_select *select, const projection *chosen)
{
    variable_set known = {0};
    sheaf_sparql_find_variables(select->is_grouped ? select->keys : select->where, &known);
    sheaf_sparql_find_variables(select->values, &known);
    if (chosen->has_star && select->is_grouped)
        sheaf_parser_fail(p, chosen->start,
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
    sheaf_parser_takes(p, "WHERE");
    select->where = sheaf_parse_group(p);
    parse_modifiers(p, select, &chosen.assignments);
    if (!p->status)
        resolve_projection(p, select, &chosen);
    sheaf_vec_free(&chosen.columns);
}

void sheaf_parse_subquery(parser *p, sparql_select *select)
{
    parse_select(p, select, false);
}

static sparql_pattern *parse_template(parser *p)
{
    pattern_list triples = {0};
    sheaf_parser_expect(p, "{");
    p->in_template = true;
    for (bool has_more = true; has_more && !sheaf_parser_sees(p, "}");
         has_more = sheaf_parser_takes(p, "."))
        sheaf_parse_triples(p, &triples);
    p->in_template = false;
    sheaf_parser_expect(p, "}");
    return triples.first;
}

/*
 * Parse a CONSTRUCT template. In the short form CONSTRUCT WHERE, rewind afterwards, so that the
 * same triples are parsed again as the pattern.
 */
static void parse_construct(parser *p)
{
    sheaf_sparql *query = p->query;
    if (sheaf_parser_sees(p, "{")) {
        query->template = parse_template(p);
        return;
    }
    parse_dataset(p);
    sheaf_parser_expect(p, "WHERE");
    sparql_lexer lexer = p->lexer;
    sparql_lexeme start = p->lexeme;
    query->template = parse_template(p);
    if (!p->status) {
        p->lexer = lexer;
        p->lexeme = start;
    }
}

static void parse_other_form(parser *p)
{
    sheaf_sparql *query = p->query;
    sparql_select *select = &query->select;
    bool is_describe = query->form == SHEAF_SPARQL_DESCRIBE;
    bool has_star = is_describe && sheaf_parser_takes(p, "*");
    pattern_list described = {0};
    for (bool has_more = is_describe && !has_star; has_more;
         has_more = p->lexeme.kind == LEXEME_VARIABLE || sheaf_parser_sees_iri(p))
        sheaf_parser_add(p, &described,
                         (sparql_pattern){.subject = sheaf_parse_variable_or_iri(p)});
    query->template = described.first;
    if (query->form == SHEAF_SPARQL_CONSTRUCT)
        parse_construct(p);
    parse_dataset(p);
    bool has_pattern = sheaf_parser_takes(p, "WHERE") || !is_describe || sheaf_parser_sees(p, "{");
    select->where = has_pattern ? sheaf_parse_group(p)
                                : sheaf_parser_add(p, &(pattern_list){0},
                                                   (sparql_pattern){.kind = PATTERN_GROUP});
    parse_modifiers(p, select, &(pattern_list){0});
    variable_set wanted = {0};
    sheaf_sparql_find_variables(has_star ? select->where : query->template, &wanted);
    set_columns(p, select, &wanted);
}

static void parse_query(parser *p)
{
    static const char *const forms[] = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"};
    static const char *const updates[] = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE",
                                          "DROP",   "COPY",   "MOVE", "ADD",   "WITH"};
    parse_prologue(p);
    for (size_t i = 0; i < SHEAF_COUNT(updates); i++)
        if (sheaf_parser_sees(p, updates[i]))
            sheaf_parser_fail(p, p->lexeme,
                              "%s belongs to SPARQL Update, which sheaf refuses: queries only read",
                              updates[i]);
    size_t form = 0;
    while (form < SHEAF_COUNT(forms) && !sheaf_parser_takes(p, forms[form]))
        form++;
    p->query->form = (sheaf_sparql_form)form;
    if (form == SHEAF_COUNT(forms))
        sheaf_parser_fail_expected(p, "SELECT, ASK, CONSTRUCT or DESCRIBE");
    else if (form == SHEAF_SPARQL_SELECT)
        parse_select(p, &p->query->select, true);
    else
        parse_other_form(p);
    if (p->lexeme.kind)
        sheaf_parser_fail_expected(p, "the end of the query");
}

sheaf_status sheaf_sparql_parse(const sheaf_input *input, const char *base,
                                const sheaf_reporter *reporter, sheaf_sparql **query,
                                sheaf_error *error)
{
    parser p = {.query = sheaf_alloc(sizeof *p.query),
                .input = input,
                .reporter = reporter,
                .lexer.rest = input->bytes,
                .lexeme.raw = input->bytes,
                .error = error};
    p.query->base = sheaf_arena_text(&p.query->arena, base);
    if (sheaf_str_starts(input->bytes, SHEAF_UTF8_BOM))
        p.lexer.rest = sheaf_str_from(input->bytes, strlen(SHEAF_UTF8_BOM));
    if (p.lexer.rest.size > MOST_BYTES)
        sheaf_parser_fail(&p, p.lexeme, "the query is past the limit of %d MiB", MOST_BYTES >> 20);
    for (sheaf_str rest = p.lexer.rest; rest.size && !p.status;) {
        sparql_lexeme here = {.raw = rest};
        if (sheaf_utf8_next(&rest) < 0)
            sheaf_parser_fail(&p, here, "this is not UTF-8");
    }
    sheaf_parser_advance(&p);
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
