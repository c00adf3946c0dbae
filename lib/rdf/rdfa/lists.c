#include "rdf/rdfa/lists.h"

#include "rdf/expansion_limit.h"
#include "rdf/vocab.h"

typedef struct cell {
    sheaf_term value;
    struct cell *next;
} cell;

typedef struct rdfa_list {
    const char *predicate;
    cell *first, **end;
    struct rdfa_list *next;
} list;

struct rdfa_lists {
    list *first, **end;
};

rdfa_lists *sheaf_rdfa_lists_new(rdfa_document *document)
{
    rdfa_lists *lists = sheaf_arena_alloc(&document->arena, sizeof *lists);
    lists->end = &lists->first;
    return lists;
}

static list *list_for(rdfa_document *document, rdfa_lists *lists, const char *predicate)
{
    sheaf_buf key = {0};
    sheaf_buf_add(&key, SHEAF_KEY(lists));
    sheaf_buf_put(&key, predicate);
    bool is_new;
    uint32_t number = sheaf_table_add(&document->list_keys, sheaf_buf_str(&key), &is_new);
    sheaf_buf_free(&key);
    if (is_new) {
        list *added = sheaf_arena_alloc(&document->arena, sizeof *added);
        *added = (list){.predicate = predicate, .end = &added->first};
        *lists->end = added;
        lists->end = &added->next;
        sheaf_vec_push(&document->lists, added);
    }
    return document->lists.at[number - 1];
}

void sheaf_rdfa_lists_open(rdfa_document *document, rdfa_lists *lists, const char *predicate)
{
    list_for(document, lists, predicate);
}

sheaf_term *sheaf_rdfa_lists_add(rdfa_document *document, rdfa_lists *lists, const char *predicate,
                                 sheaf_term value)
{
    sheaf_rdf_affords(document->reading, sizeof(cell) + strlen(predicate));
    list *target = list_for(document, lists, predicate);
    cell *added = sheaf_arena_alloc(&document->arena, sizeof *added);
    added->value = value;
    *target->end = added;
    target->end = &added->next;
    return &added->value;
}

void sheaf_rdfa_lists_state(rdfa_document *document, const rdfa_lists *lists, sheaf_term subject)
{
    for (const list *each = lists->first; each; each = each->next) {
        sheaf_term from = subject;
        const char *predicate = each->predicate;
        for (const cell *item = each->first; item; item = item->next) {
            sheaf_term node = sheaf_rdfa_new_blank(document);
            sheaf_emit(document->sink, from, predicate, node);
            sheaf_emit(document->sink, node, RDF "first", item->value);
            from = node;
            predicate = RDF "rest";
        }
        sheaf_emit(document->sink, from, predicate, sheaf_iri(RDF "nil"));
    }
}
