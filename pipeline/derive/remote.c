/* Serializing the questions and answers of remote.h, and looking up answers that have come. */
#include "pipeline/derive/remote.h"

#include "oai/protocol.h"
#include "pipeline/derive/work.h"

#include <sha2.h>

static void wire_recipe(sheaf_wire *w, sheaf_recipe *recipe, sheaf_arena *arena)
{
    recipe->id = sheaf_wire_number(w, recipe->id);
    sheaf_wire_text_or_null(w, &recipe->input);
    sheaf_wire_text_or_null(w, &recipe->output);
    sheaf_wire_text(w, &recipe->plan);
    w->is_broken |= !recipe->input != !recipe->output;
    recipe->file_count = sheaf_wire_count(w, recipe->file_count);
    sheaf_recipe_file *files =
        w->out ? NULL : sheaf_arena_alloc(arena, recipe->file_count * sizeof *files);
    for (size_t i = 0; i < recipe->file_count; i++) {
        sheaf_recipe_file file = files ? files[i] : recipe->files[i];
        sheaf_wire_text(w, &file.name);
        sheaf_wire_str(w, &file.body);
        if (files)
            files[i] = file;
    }
    if (files)
        recipe->files = files;
}

void sheaf_recipe_set_wire(sheaf_wire *w, recipe_set *known, sheaf_arena *arena)
{
    known->version = sheaf_wire_number(w, known->version);
    sheaf_wire_text(w, &known->base_url);
    sheaf_wire_vec(w, &known->recipes);
    for (size_t i = 0; i < known->recipes.count; i++)
        wire_recipe(w, &known->recipes.at[i], arena);
}

const sheaf_recipe *sheaf_recipe_set_find(const recipe_set *known, int64_t id)
{
    for (size_t i = 0; i < known->recipes.count; i++)
        if (known->recipes.at[i].id == id)
            return &known->recipes.at[i];
    return NULL;
}

bool sheaf_work_is_trivial(const derive_work *work)
{
    return !work->recipes.count &&
           (work->has_stand_in || !work->records.count || sheaf_work_record_in(work, SHEAF_OAI_DC));
}

void sheaf_work_wire_question(sheaf_wire *w, derive_work *work, const recipe_set *known)
{
    sheaf_wire_text(w, &work->item.key);
    sheaf_wire_text_or_null(w, &work->item.aggregation);
    sheaf_wire_text(w, &work->source);
    sheaf_wire_text_or_null(w, &work->only);
    sheaf_wire_text_or_null(w, &work->graph_from);
    sheaf_wire_flag(w, &work->has_stand_in);
    sheaf_wire_flag(w, &work->shows_private_notes);
    sheaf_graph_wire(w, &work->graph);
    sheaf_wire_vec(w, &work->recipes);
    for (size_t i = 0; i < work->recipes.count; i++) {
        int64_t id = sheaf_wire_number(w, w->out ? work->recipes.at[i]->id : 0);
        if (!w->out)
            w->is_broken |= !(work->recipes.at[i] = sheaf_recipe_set_find(known, id));
    }
    sheaf_wire_vec(w, &work->records);
    for (size_t i = 0; i < work->records.count; i++) {
        derive_record *original = &work->records.at[i];
        sheaf_wire_text(w, &original->prefix);
        sheaf_wire_text_or_null(w, &original->media_type);
        sheaf_wire_flag(w, &original->has_statements);
        sheaf_wire_str(w, &original->body);
    }
}

void sheaf_work_wire_answer(sheaf_wire *w, derive_work *work, size_t first)
{
    size_t end = first + sheaf_wire_count(w, work->records.count - first);
    while (work->records.count < end)
        sheaf_vec_push(&work->records, (derive_record){0});
    for (size_t i = first; i < end; i++) {
        derive_record *made = &work->records.at[i];
        sheaf_wire_text(w, &made->prefix);
        sheaf_wire_text_or_null(w, &made->ns);
        sheaf_wire_text_or_null(w, &made->schema);
        w->is_broken |= !made->ns != !made->schema;
        sheaf_wire_text(w, &made->derivation);
        made->stage = sheaf_wire_index(w, made->stage == SHEAF_STAGE_ENRICHED, 1)
                          ? SHEAF_STAGE_ENRICHED
                          : SHEAF_STAGE_MAPPED;
        sheaf_wire_str(w, &made->body);
        sheaf_wire_flag(w, &made->has_statements);
        if (made->has_statements)
            sheaf_wire_buf(w, &made->statements);
    }
    sheaf_wire_vec(w, &work->failures);
    for (size_t i = 0; i < work->failures.count; i++) {
        work->failures.at[i].item = work->item.id;
        sheaf_wire_text(w, &work->failures.at[i].step);
        sheaf_wire_text(w, &work->failures.at[i].reason);
    }
}

sheaf_str sheaf_work_digest(derive_work *work, const recipe_set *known, sheaf_buf *scratch)
{
    sheaf_wire w = {.out = scratch};
    sheaf_buf_clear(scratch);
    sheaf_recipe_set_wire(&w, &(recipe_set){.version = known->version, .base_url = known->base_url},
                          NULL);
    sheaf_work_wire_question(&w, work, known);
    uint8_t *digest = sheaf_arena_alloc(&work->arena, SHA256_DIGEST_LENGTH);
    SHA2_CTX hash;
    SHA256Init(&hash);
    SHA256Update(&hash, (const uint8_t *)scratch->at, scratch->size);
    SHA256Final(digest, &hash);
    return (sheaf_str){(const char *)digest, SHA256_DIGEST_LENGTH};
}

bool sheaf_work_take_answer(derive_work *work, sheaf_str answer)
{
    size_t originals = work->records.count;
    sheaf_wire w = {.rest = answer};
    sheaf_work_wire_answer(&w, work, originals);
    while (w.is_broken && work->records.count > originals)
        sheaf_buf_free(&work->records.at[--work->records.count].statements);
    if (w.is_broken)
        work->failures.count = 0;
    return !w.is_broken;
}

void sheaf_remote_answers_read(sheaf_remote_answers *answers, sheaf_wire *in)
{
    while (in->rest.size && !in->is_broken) {
        sheaf_str digest = {0};
        sheaf_str answer = {0};
        bool is_new;
        sheaf_wire_str(in, &digest);
        sheaf_wire_str(in, &answer);
        sheaf_table_add(&answers->digests, digest, &is_new);
        if (is_new)
            sheaf_vec_push(&answers->answers, answer);
    }
}

sheaf_str sheaf_remote_answers_find(const sheaf_remote_answers *answers, sheaf_str digest,
                                    sheaf_arena *arena)
{
    uint32_t number = sheaf_table_find(&answers->digests, digest);
    sheaf_str answer = number ? answers->answers.at[number - 1] : (sheaf_str){0};
    return (sheaf_str){number ? sheaf_arena_copy(arena, answer) : NULL, answer.size};
}

void sheaf_remote_answers_free(sheaf_remote_answers *answers)
{
    sheaf_table_free(&answers->digests);
    sheaf_vec_free(&answers->answers);
}
