#include "provider/search.h"

static sheaf_status read_filter(web_search *search, const char *text, sheaf_error *error)
{
    sheaf_str value = sheaf_str_of(text);
    sheaf_str name;
    sheaf_str_split(&value, "=", &name);
    sheaf_field field = sheaf_field_named(name);
    if (!sheaf_field_is_facet(field) || !sheaf_str_trim(value).size)
        return sheaf_fail(error, SHEAF_USAGE,
                          "A filter is a field and a value, as in subject=tides; not \"%s\".",
                          text);
    sheaf_fields_add(&search->filters, field, value);
    return SHEAF_OK;
}

sheaf_status sheaf_web_search_read(web_search *search, exchange *x, sheaf_error *error)
{
    const char *words = sheaf_form_get(&x->form, "q");
    const char *sort = sheaf_form_get(&x->form, "sort");
    if (x->form.is_malformed)
        return sheaf_fail(error, SHEAF_USAGE,
                          "The request has too many arguments, or one that is not text in UTF-8.");
    if (sort && *sort && !sheaf_among(sort + (*sort == '-'), "title creator year"))
        return sheaf_fail(error, SHEAF_USAGE,
                          "Sort by title, creator or year, perhaps after a minus sign.");
    for (const sheaf_argument *argument = x->form.at; argument < x->form.at + x->form.count;
         argument++)
        if (sheaf_equal(argument->key, "filter") && read_filter(search, argument->value, error))
            return SHEAF_USAGE;
    search->page = sheaf_min(sheaf_exchange_number(x, "page", 1), INT32_MAX);
    search->query = (sheaf_search_query){
        .words = sheaf_arena_copy(&x->arena, sheaf_str_trim(sheaf_str_of(words ? words : ""))),
        .filters = search->filters.values.at,
        .filter_count = search->filters.values.count,
        .order = {sort && *sort ? sheaf_field_named(sheaf_str_of(sort + (*sort == '-')))
                                : SHEAF_NO_FIELD,
                  sort && *sort == '-'},
        .skip = (search->page - 1) * SEARCH_PAGE_OF_HITS,
        .limit = SEARCH_PAGE_OF_HITS};
    return SHEAF_OK;
}

sheaf_status sheaf_web_search_run(web_search *search, exchange *x, sheaf_error *error)
{
    sheaf_index *index = NULL;
    sheaf_status status = sheaf_exchange_open_index(x, SHEAF_INDEX_SEARCH, &index, error);
    if (!status)
        status = sheaf_index_search(index, &search->query, &search->results, error);
    sheaf_index_close(index);
    return status;
}

void sheaf_web_search_free(web_search *search)
{
    sheaf_fields_free(&search->filters);
    sheaf_search_results_free(&search->results);
}
