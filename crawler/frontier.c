#include "crawler/frontier.h"

#include "base/iri.h"

bool sheaf_frontier_claim(sheaf_frontier *frontier, const char *url)
{
    bool added;
    sheaf_table_add(&frontier->urls, (sheaf_str){url, strcspn(url, "#")}, &added);
    return added;
}

void sheaf_frontier_requeue(sheaf_frontier *frontier, sheaf_lead lead)
{
    lead.url = sheaf_iri_without_fragment(&frontier->arena, lead.url);
    lead.aggregation = sheaf_arena_text(&frontier->arena, lead.aggregation);
    sheaf_vec_push(&frontier->leads, lead);
}

void sheaf_frontier_add(sheaf_frontier *frontier, sheaf_lead lead)
{
    if (sheaf_frontier_claim(frontier, lead.url))
        sheaf_frontier_requeue(frontier, lead);
}

void sheaf_frontier_settle(sheaf_frontier *frontier, const char *aggregation)
{
    sheaf_table_add(&frontier->aggregations, sheaf_str_of(aggregation), NULL);
}

bool sheaf_frontier_is_settled(const sheaf_frontier *frontier, const char *aggregation)
{
    return sheaf_table_find(&frontier->aggregations, sheaf_str_of(aggregation)) != 0;
}

bool sheaf_frontier_next(sheaf_frontier *frontier, sheaf_lead *lead)
{
    while (frontier->taken < frontier->leads.count) {
        *lead = frontier->leads.at[frontier->taken++];
        if (!lead->aggregation || !sheaf_frontier_is_settled(frontier, lead->aggregation))
            return true;
    }
    return false;
}

void sheaf_frontier_free(sheaf_frontier *frontier)
{
    sheaf_table_free(&frontier->urls);
    sheaf_table_free(&frontier->aggregations);
    sheaf_arena_free(&frontier->arena);
    sheaf_vec_free(&frontier->leads);
}
