/* Writing, reading and counting facets: the values that a search can filter documents by. */
#include "base/fold.h"
#include "index/internal.h"

#include <stdlib.h>

bool sheaf_field_is_facet(sheaf_field field)
{
    switch (field) {
    case SHEAF_FIELD_TITLE:
    case SHEAF_FIELD_DESCRIPTION:
    case SHEAF_FIELD_DATE:
    case SHEAF_FIELD_FORMAT:
    case SHEAF_FIELD_IDENTIFIER:
    case SHEAF_FIELD_RELATION:
    case SHEAF_FIELD_COVERAGE:
    case SHEAF_NO_FIELD:
        return false;
    default:
        return true;
    }
}

void sheaf_index_put_facet(sheaf_buf *out, sheaf_field field, sheaf_str value)
{
    sheaf_buf_char(out, FACET_PREFIX);
    sheaf_buf_char(out, (char)(FIRST_FACET_LETTER + field));
    sheaf_buf_add(out, value);
    sheaf_buf_char(out, '\n');
}

static sheaf_field field_of(sheaf_str line)
{
    int field = line.size > 1 ? line.at[1] - FIRST_FACET_LETTER : -1;
    return field >= 0 && field < SHEAF_NO_FIELD ? (sheaf_field)field : SHEAF_NO_FIELD;
}

/* Sets and sources are not folded, because two of them may differ only in case. */
void sheaf_index_fold_facet(sheaf_buf *out, sheaf_str line)
{
    if (field_of(line) == SHEAF_FIELD_SET || field_of(line) == SHEAF_FIELD_SOURCE)
        sheaf_buf_add(out, line);
    else
        sheaf_fold(out, line);
}

sheaf_str sheaf_facets_first(sheaf_str column, sheaf_field field)
{
    for (sheaf_str line; sheaf_str_split(&column, "\n", &line);)
        if (field_of(line) == field)
            return sheaf_str_from(line, 2);
    return (sheaf_str){0};
}

bool sheaf_facets_pass(sheaf_str column, sheaf_field_value filter)
{
    sheaf_buf wanted = {0};
    sheaf_buf found = {0};
    sheaf_fold(&wanted, sheaf_str_of(filter.value));
    bool is_prefix = wanted.size && wanted.at[wanted.size - 1] == '*';
    sheaf_buf_cut(&wanted, wanted.size - is_prefix);
    bool passes = false;
    for (sheaf_str line; !passes && sheaf_str_split(&column, "\n", &line);) {
        if (field_of(line) != filter.field)
            continue;
        sheaf_buf_clear(&found);
        sheaf_fold(&found, sheaf_str_from(line, 2));
        passes = sheaf_after(sheaf_buf_text(&found), sheaf_buf_text(&wanted)) &&
                 (is_prefix || found.size == wanted.size);
    }
    sheaf_buf_free(&wanted);
    sheaf_buf_free(&found);
    return passes;
}

static int by_contributor(const void *a, const void *b)
{
    const char *first = ((const sheaf_holding *)a)->contributor;
    const char *second = ((const sheaf_holding *)b)->contributor;
    return strcmp(first ? first : "", second ? second : "");
}

void sheaf_facets_put_contributors(sheaf_buf *out, sheaf_holdings *holdings)
{
    sheaf_holding *found = holdings->found.at;
    sheaf_fields names = {0};
    if (holdings->found.count)
        qsort(found, holdings->found.count, sizeof *found, by_contributor);
    for (size_t i = 0; i < holdings->found.count; i++)
        if (found[i].contributor &&
            !(i && sheaf_same(found[i].contributor, found[i - 1].contributor)))
            sheaf_fields_add(&names, SHEAF_FIELD_CONTRIBUTOR, sheaf_str_of(found[i].contributor));
    sheaf_buf_put(out, names.values.count ? LIST_CONTRIBUTORS_LINE : "");
    for (size_t i = 0; i < names.values.count; i++)
        sheaf_index_put_facet(out, SHEAF_FIELD_CONTRIBUTOR, sheaf_str_of(names.values.at[i].value));
    sheaf_fields_free(&names);
}

static struct facet_tally *tally_for(facet_counter *c, sheaf_str line)
{
    bool is_new;
    uint32_t spelling = sheaf_table_add(&c->spellings, line, &is_new);
    if (is_new) {
        const char *spelt = sheaf_table_key(&c->spellings, spelling).at;
        sheaf_buf_clear(&c->folded);
        sheaf_index_fold_facet(&c->folded, line);
        sheaf_vec_push(&c->value_of,
                       sheaf_table_add(&c->values, sheaf_buf_str(&c->folded), &is_new));
        if (is_new)
            sheaf_vec_push(&c->tallies, (struct facet_tally){.spelling = spelt});
    }
    return &c->tallies.at[c->value_of.at[spelling - 1] - 1];
}

void sheaf_facets_count(facet_counter *counter, unsigned fields, int64_t document, sheaf_str column)
{
    for (sheaf_str line; sheaf_str_split(&column, "\n", &line);) {
        if (!(fields >> field_of(line) & 1))
            continue;
        struct facet_tally *tally = tally_for(counter, line);
        tally->count += tally->last_document != document;
        tally->last_document = document;
    }
}

static int by_field_and_count(const void *a, const void *b)
{
    const struct facet_tally *first = a;
    const struct facet_tally *second = b;
    if (first->spelling[1] != second->spelling[1] || first->count == second->count)
        return strcmp(first->spelling, second->spelling);
    return first->count > second->count ? -1 : 1;
}

void sheaf_facets_report(facet_counter *counter, int64_t limit, sheaf_search_results *results)
{
    if (counter->tallies.count)
        qsort(counter->tallies.at, counter->tallies.count, sizeof *counter->tallies.at,
              by_field_and_count);
    int64_t shown[SHEAF_NO_FIELD + 1] = {0};
    for (size_t i = 0; i < counter->tallies.count; i++) {
        const struct facet_tally *tally = &counter->tallies.at[i];
        sheaf_field field = field_of((sheaf_str){tally->spelling, 2});
        if (shown[field]++ < limit)
            sheaf_vec_push(&results->facets,
                           (sheaf_facet){field,
                                         sheaf_arena_text(&results->arena, tally->spelling + 2),
                                         tally->count});
    }
    sheaf_table_free(&counter->spellings);
    sheaf_table_free(&counter->values);
    sheaf_vec_free(&counter->value_of);
    sheaf_vec_free(&counter->tallies);
    sheaf_buf_free(&counter->folded);
}
