/*
 * Each escape in a mended IRI either was there already, or stands for a byte of the stored IRI.
 * Both readings are followed, as long as the IRI of some stored aggregation starts that way.
 */
#include "hub/mended_name.h"

#include "base/escape.h"
#include "base/iri_syntax.h"

/* The work grows with the square of the length. HTTP asks for no more than this (RFC 9110, 4.1). */
enum {
    LONGEST_IRI = 8000
};

typedef struct {
    const char *head; /* a possible start of the stored IRI */
    const char *rest; /* of the mended IRI */
} guess;

typedef SHEAF_VEC(guess) guess_list;

/* Add both readings of the escape at `escape`, which lies in the rest of `from`. */
static void branch(guess_list *guesses, guess from, const char *escape, sheaf_arena *arena)
{
    sheaf_str before = {from.rest, (size_t)(escape - from.rest)};
    sheaf_str spelt = {escape, strnlen(escape, strlen("%00"))};
    for (int decodes = 0; decodes < 2; decodes++) {
        sheaf_buf head = {0};
        sheaf_buf_put(&head, from.head);
        sheaf_buf_add(&head, before);
        size_t size = head.size;
        if (!decodes)
            sheaf_buf_add(&head, spelt);
        if (!decodes || (sheaf_unescape(&head, spelt, '%') && head.size == size + 1))
            sheaf_vec_push(guesses, (guess){sheaf_arena_text(arena, head.at), escape + spelt.size});
        sheaf_buf_free(&head);
    }
}

bool sheaf_hub_item_published_as(sheaf_store *store, const char *mended, sheaf_arena *arena,
                                 sheaf_item *item)
{
    if (!strchr(mended, '%') || strlen(mended) > LONGEST_IRI)
        return false;
    sheaf_arena scratch = {0};
    guess_list guesses = {0};
    sheaf_vec_push(&guesses, (guess){"", mended});
    bool is_found = false;
    while (guesses.count && !is_found) {
        guess next = guesses.at[--guesses.count];
        const char *escape = strchr(next.rest, '%');
        if (escape) {
            if (sheaf_store_has_aggregation_starting(store, next.head))
                branch(&guesses, next, escape, &scratch);
            continue;
        }
        const char *stored = sheaf_arena_join(&scratch, next.head, next.rest);
        is_found = sheaf_equal(sheaf_iri_mend(&scratch, stored), mended) &&
                   sheaf_store_item_describing(store, stored, 0, arena, item);
    }
    sheaf_vec_free(&guesses);
    sheaf_arena_free(&scratch);
    return is_found;
}
