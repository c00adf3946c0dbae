/* The worker's side of remote.h: answering questions on a machine that has no store. */
#include "oai/formats.h"
#include "oai/protocol.h"
#include "pipeline/derive/remote.h"
#include "pipeline/derive/work.h"
#include "xml/blocks.h"

#include <stdlib.h>

typedef struct sheaf_mapper_state {
    sheaf_buf bytes; /* the serialized recipe set, which `known` points into */
    recipe_set known;
    sheaf_arena arena;
    sheaf_hub hub;
    derive_cache cache;
    derive_work work;
    sheaf_buf source, scratch;
    bool shows_private_notes; /* a setting of `source` */
} state;

/* Read a recipe set. The mapper's state is kept if the set is the same as last time. */
static state *read_recipe_set(sheaf_mapper *mapper, sheaf_wire *in)
{
    sheaf_str bytes = {0};
    sheaf_wire_str(in, &bytes);
    if (mapper->state && sheaf_str_equal(bytes, sheaf_buf_str(&mapper->state->bytes)))
        return mapper->state;
    sheaf_mapper_free(mapper);
    state *s = mapper->state = sheaf_alloc(sizeof *s);
    sheaf_buf_set(&s->bytes, bytes);
    sheaf_wire w = {.rest = sheaf_buf_str(&s->bytes)};
    sheaf_recipe_set_wire(&w, &s->known, &s->arena);
    in->is_broken |= w.is_broken;
    if (w.is_broken)
        s->known.recipes.count = 0;
    s->hub.base_url = s->known.base_url;
    s->cache.hub = &s->hub;
    return s;
}

/* Derive the records for `s->work`, and write the question's digest and the answer. */
static void answer(state *s, sheaf_wire *out)
{
    derive_work *work = &s->work;
    size_t originals = work->records.count;
    sheaf_str digest = sheaf_work_digest(work, &s->known, &s->scratch);
    sheaf_work_map(work, &s->cache);
    sheaf_work_enrich(work, &s->cache);
    sheaf_buf_clear(&s->scratch);
    sheaf_work_wire_answer(&(sheaf_wire){.out = &s->scratch}, work, originals);
    sheaf_wire_str(out, &digest);
    sheaf_wire_buf(out, &s->scratch);
}

void sheaf_mapper_answer(sheaf_mapper *mapper, sheaf_wire *in, sheaf_wire *out)
{
    state *s = read_recipe_set(mapper, in);
    sheaf_xml_blocks_keep();
    while (in->rest.size && !in->is_broken) {
        sheaf_work_clear(&s->work);
        sheaf_work_wire_question(in, &s->work, &s->known);
        if (!in->is_broken)
            answer(s, out);
    }
    sheaf_xml_blocks_release();
}

void sheaf_mapper_take_brief(sheaf_mapper *mapper, sheaf_wire *in)
{
    state *s = read_recipe_set(mapper, in);
    sheaf_wire_buf(in, &s->source);
    sheaf_wire_flag(in, &s->shows_private_notes);
}

void sheaf_mapper_answer_ahead(sheaf_mapper *mapper, const char *prefix,
                               const sheaf_oai_record *record, sheaf_wire *out)
{
    state *s = mapper->state;
    derive_work *work = &s->work;
    if (record->deleted || record->fault || sheaf_oai_prefix_writes(prefix) == SHEAF_WRITES_MAP)
        return;
    sheaf_work_clear(work);
    work->item = (sheaf_item){.key = record->identifier};
    work->source = sheaf_buf_text(&s->source);
    work->shows_private_notes = s->shows_private_notes;
    work->only = NULL;
    for (size_t i = 0; i < s->known.recipes.count; i++)
        sheaf_vec_push(&work->recipes, &s->known.recipes.at[i]);
    sheaf_vec_push(&work->records, (derive_record){prefix, .body = record->metadata});
    if (!sheaf_work_is_trivial(work))
        answer(s, out);
}

void sheaf_mapper_free(sheaf_mapper *mapper)
{
    state *s = mapper->state;
    if (!s)
        return;
    sheaf_work_free(&s->work);
    sheaf_derive_cache_free(&s->cache);
    sheaf_vec_free(&s->known.recipes);
    sheaf_arena_free(&s->arena);
    sheaf_buf_free(&s->bytes);
    sheaf_buf_free(&s->source);
    sheaf_buf_free(&s->scratch);
    free(s);
    mapper->state = NULL;
}
