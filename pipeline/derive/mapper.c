/* Answering questions about derived records, on a machine without the store. */
#include "oai/protocol.h"
#include "pipeline/derive/job.h"
#include "pipeline/derive/memo.h"
#include "xml/blocks.h"

#include <stdlib.h>

typedef struct sheaf_mapper_state {
    sheaf_buf bytes; /* of the book, which borrows from them */
    derive_book book;
    sheaf_arena arena;
    sheaf_hub hub;
    derive_kit kit;
    derive_job job;
    sheaf_buf source, scratch;
    bool shows_private_notes; /* as that source is set */
} state;

static state *take_book(sheaf_mapper *mapper, sheaf_wire *in)
{
    sheaf_str bytes = {0};
    sheaf_wire_str(in, &bytes);
    if (mapper->state && sheaf_str_equal(bytes, sheaf_buf_str(&mapper->state->bytes)))
        return mapper->state;
    sheaf_mapper_free(mapper);
    state *s = mapper->state = sheaf_alloc(sizeof *s);
    sheaf_buf_set(&s->bytes, bytes);
    sheaf_wire w = {.rest = sheaf_buf_str(&s->bytes)};
    book_wire(&w, &s->book, &s->arena);
    in->is_broken |= w.is_broken;
    if (w.is_broken)
        s->book.recipes.count = 0;
    s->hub.base_url = s->book.base_url;
    s->kit.hub = &s->hub;
    return s;
}

static void answer(state *s, sheaf_wire *out)
{
    derive_job *job = &s->job;
    size_t originals = job->records.count;
    sheaf_str digest = job_digest(job, &s->book, &s->scratch);
    job_map(job, &s->kit);
    job_enrich(job, &s->kit);
    sheaf_buf_clear(&s->scratch);
    job_wire_answer(&(sheaf_wire){.out = &s->scratch}, job, originals);
    sheaf_wire_str(out, &digest);
    sheaf_wire_buf(out, &s->scratch);
}

void sheaf_mapper_answer(sheaf_mapper *mapper, sheaf_wire *in, sheaf_wire *out)
{
    state *s = take_book(mapper, in);
    sheaf_xml_blocks_keep();
    while (in->rest.size && !in->is_broken) {
        job_clear(&s->job);
        job_wire_question(in, &s->job, &s->book);
        if (!in->is_broken)
            answer(s, out);
    }
    sheaf_xml_blocks_release();
}

void sheaf_mapper_take_brief(sheaf_mapper *mapper, sheaf_wire *in)
{
    state *s = take_book(mapper, in);
    sheaf_wire_buf(in, &s->source);
    sheaf_wire_flag(in, &s->shows_private_notes);
}

void sheaf_mapper_foresee(sheaf_mapper *mapper, const char *prefix, const sheaf_oai_record *record,
                          sheaf_wire *out)
{
    state *s = mapper->state;
    derive_job *job = &s->job;
    if (record->deleted || record->fault || sheaf_equal(prefix, SHEAF_OAI_ORE))
        return;
    job_clear(job);
    job->item = (sheaf_item){.key = record->identifier};
    job->source = sheaf_buf_text(&s->source);
    job->shows_private_notes = s->shows_private_notes;
    job->only = NULL;
    for (size_t i = 0; i < s->book.recipes.count; i++)
        sheaf_vec_push(&job->recipes, &s->book.recipes.at[i]);
    sheaf_vec_push(&job->records, (job_record){prefix, .body = record->metadata});
    if (!job_is_trivial(job))
        answer(s, out);
}

void sheaf_mapper_free(sheaf_mapper *mapper)
{
    state *s = mapper->state;
    if (!s)
        return;
    job_free(&s->job);
    kit_free(&s->kit);
    sheaf_vec_free(&s->book.recipes);
    sheaf_arena_free(&s->arena);
    sheaf_buf_free(&s->bytes);
    sheaf_buf_free(&s->source);
    sheaf_buf_free(&s->scratch);
    free(s);
    mapper->state = NULL;
}
