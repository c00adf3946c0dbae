/* Putting questions about derived records, for another machine to answer. */
#include "hub/source_settings.h"
#include "pipeline/derive/deriver.h"
#include "pipeline/derive/memo.h"

/* Together under 16 MiB, which is all that RabbitMQ 4 lets a message have. */
enum {
    MOST_BOOK_BYTES = 4 << 20,
    MOST_QUESTION_BYTES = 11 << 20
};

static void add_recipe(derive_book *book, const sheaf_recipe *recipe)
{
    if (!book_find(book, recipe->id))
        sheaf_vec_push(&book->recipes, *recipe);
}

/* Frees the book. One that is too large goes without its recipes, and gives false. */
static bool write_book(sheaf_deriver *d, derive_book *book, sheaf_wire *out)
{
    sheaf_wire w = {.out = &d->scratch};
    sheaf_buf_clear(w.out);
    book_wire(&w, book, NULL);
    sheaf_vec_free(&book->recipes);
    bool fits = w.out->size <= MOST_BOOK_BYTES;
    if (!fits) {
        sheaf_buf_clear(w.out);
        book_wire(&w, book, NULL);
    }
    sheaf_wire_buf(out, w.out);
    return fits;
}

void sheaf_derive_ask(sheaf_deriver *d, sheaf_ids items, int64_t changed, sheaf_wire *out)
{
    deriver_refresh(d);
    derive_book book = {.version = d->book.version, .base_url = d->book.base_url};
    derive_job *job = d->lots->jobs;
    sheaf_buf questions = {0};
    job->only = deriver_only_effect(d, changed);
    for (size_t i = 0; i < items.count; i++) {
        size_t size = questions.size;
        if (!job_gather(job, &d->hub, items.at[i], &d->book.recipes) || job_is_trivial(job))
            continue;
        job_wire_question(&(sheaf_wire){.out = &questions}, job, &book);
        if (questions.size > MOST_QUESTION_BYTES)
            sheaf_buf_cut(&questions, size);
        for (size_t k = 0; k < job->recipes.count; k++)
            add_recipe(&book, job->recipes.at[k]);
    }
    if (write_book(d, &book, out))
        sheaf_buf_add(out->out, sheaf_buf_str(&questions));
    sheaf_buf_free(&questions);
}

void sheaf_derive_brief(sheaf_deriver *d, const char *source, sheaf_wire *out)
{
    deriver_refresh(d);
    derive_book book = {.version = d->book.version, .base_url = d->book.base_url};
    const sheaf_source *known = sheaf_store_source_named(d->store, source);
    for (size_t i = 0; i < d->book.recipes.count; i++) {
        const sheaf_recipe *recipe = &d->book.recipes.at[i];
        if (!recipe->picked_by && !recipe->set &&
            (!recipe->source || (known && recipe->source == known->id)))
            add_recipe(&book, recipe);
    }
    write_book(d, &book, out);
    sheaf_wire_text(out, &source);
    sheaf_wire_flag(out, &(bool){known && sheaf_source_shows_private_notes(d->store, known->id)});
}
