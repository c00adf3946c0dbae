/* Questions and answers as bytes, and the home side of them. */
#include "pipeline/derive/memo.h"

#include "oai/protocol.h"
#include "pipeline/derive/job.h"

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

void book_wire(sheaf_wire *w, derive_book *book, sheaf_arena *arena)
{
    book->version = sheaf_wire_number(w, book->version);
    sheaf_wire_text(w, &book->base_url);
    sheaf_wire_vec(w, &book->recipes);
    for (size_t i = 0; i < book->recipes.count; i++)
        wire_recipe(w, &book->recipes.at[i], arena);
}

const sheaf_recipe *book_find(const derive_book *book, int64_t id)
{
    for (size_t i = 0; i < book->recipes.count; i++)
        if (book->recipes.at[i].id == id)
            return &book->recipes.at[i];
    return NULL;
}

bool job_is_trivial(const derive_job *job)
{
    return !job->recipes.count &&
           (job->has_stand_in || !job->records.count || job_record_in(job, SHEAF_OAI_DC));
}

void job_wire_question(sheaf_wire *w, derive_job *job, const derive_book *book)
{
    sheaf_wire_text(w, &job->item.key);
    sheaf_wire_text_or_null(w, &job->item.aggregation);
    sheaf_wire_text(w, &job->source);
    sheaf_wire_text_or_null(w, &job->only);
    sheaf_wire_text_or_null(w, &job->graph_from);
    sheaf_wire_flag(w, &job->has_stand_in);
    sheaf_wire_flag(w, &job->shows_private_notes);
    sheaf_graph_wire(w, &job->graph);
    sheaf_wire_vec(w, &job->recipes);
    for (size_t i = 0; i < job->recipes.count; i++) {
        int64_t id = sheaf_wire_number(w, w->out ? job->recipes.at[i]->id : 0);
        if (!w->out)
            w->is_broken |= !(job->recipes.at[i] = book_find(book, id));
    }
    sheaf_wire_vec(w, &job->records);
    for (size_t i = 0; i < job->records.count; i++) {
        job_record *original = &job->records.at[i];
        sheaf_wire_text(w, &original->prefix);
        sheaf_wire_text_or_null(w, &original->media_type);
        sheaf_wire_flag(w, &original->has_statements);
        sheaf_wire_str(w, &original->body);
    }
}

/* The records from `first` on are those that have been made. */
void job_wire_answer(sheaf_wire *w, derive_job *job, size_t first)
{
    size_t end = first + sheaf_wire_count(w, job->records.count - first);
    while (job->records.count < end)
        sheaf_vec_push(&job->records, (job_record){0});
    for (size_t i = first; i < end; i++) {
        job_record *made = &job->records.at[i];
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
    sheaf_wire_vec(w, &job->flaws);
    for (size_t i = 0; i < job->flaws.count; i++) {
        job->flaws.at[i].item = job->item.id;
        sheaf_wire_text(w, &job->flaws.at[i].step);
        sheaf_wire_text(w, &job->flaws.at[i].reason);
    }
}

sheaf_str job_digest(derive_job *job, const derive_book *book, sheaf_buf *scratch)
{
    sheaf_wire w = {.out = scratch};
    sheaf_buf_clear(scratch);
    book_wire(&w, &(derive_book){.version = book->version, .base_url = book->base_url}, NULL);
    job_wire_question(&w, job, book);
    uint8_t *digest = sheaf_arena_alloc(&job->arena, SHA256_DIGEST_LENGTH);
    SHA2_CTX hash;
    SHA256Init(&hash);
    SHA256Update(&hash, (const uint8_t *)scratch->at, scratch->size);
    SHA256Final(digest, &hash);
    return (sheaf_str){(const char *)digest, SHA256_DIGEST_LENGTH};
}

bool job_take_answer(derive_job *job, sheaf_str answer)
{
    size_t originals = job->records.count;
    sheaf_wire w = {.rest = answer};
    job_wire_answer(&w, job, originals);
    while (w.is_broken && job->records.count > originals)
        sheaf_buf_free(&job->records.at[--job->records.count].statements);
    if (w.is_broken)
        job->flaws.count = 0;
    return !w.is_broken;
}

void sheaf_memo_read(sheaf_memo *memo, sheaf_wire *in)
{
    while (in->rest.size && !in->is_broken) {
        sheaf_str digest = {0};
        sheaf_str answer = {0};
        bool is_new;
        sheaf_wire_str(in, &digest);
        sheaf_wire_str(in, &answer);
        sheaf_table_add(&memo->digests, digest, &is_new);
        if (is_new)
            sheaf_vec_push(&memo->answers, answer);
    }
}

sheaf_str sheaf_memo_find(const sheaf_memo *memo, sheaf_str digest, sheaf_arena *arena)
{
    uint32_t number = sheaf_table_find(&memo->digests, digest);
    sheaf_str answer = number ? memo->answers.at[number - 1] : (sheaf_str){0};
    return (sheaf_str){number ? sheaf_arena_copy(arena, answer) : NULL, answer.size};
}

void sheaf_memo_free(sheaf_memo *memo)
{
    sheaf_table_free(&memo->digests);
    sheaf_vec_free(&memo->answers);
}
