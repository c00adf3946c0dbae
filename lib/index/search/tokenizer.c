/*
 * The FTS5 tokenizer. A word is a run of letters and digits, folded for case and accents. In
 * scripts that are written without spaces, every character is a word, so any run of characters can
 * be found as a phrase.
 */
#include "base/fold.h"
#include "base/utf8.h"
#include "index/internal.h"

#include <stdlib.h>
#include <utf8proc.h>

/* A word emitted between two values, so that no phrase matches across them. */
#define BOUNDARY "\x01"

typedef int token_sink(void *context, int flags, const char *token, int size, int start, int end);

typedef struct {
    sheaf_str text;
    bool is_query;
    token_sink *emit;
    void *context;
    int result;
    sheaf_buf *word;
    size_t start, end; /* of the word in the text */
    bool is_closed;    /* only combining marks can still be added to the word */
} tokenizer_state;

static bool is_word_by_itself(int32_t code)
{
    static const struct {
        int32_t low, high;
    } scripts[] = {
        {0x0E00, 0x0EFF}, /* Thai and Lao */
        {0x1000, 0x109F}, /* Myanmar */
        {0x1100, 0x115F}, /* the start of a Hangul syllable */
        {0x1780, 0x17FF}, /* Khmer */
        {0x2E80, 0x9FFF}, /* kana and Han */
        {0xF900, 0xFAFF}, {0x20000, 0x3FFFF},
    };
    for (size_t i = 0; i < SHEAF_COUNT(scripts) && code >= scripts[i].low; i++)
        if (code <= scripts[i].high)
            return true;
    return false;
}

static void emit(tokenizer_state *t, int flags, sheaf_str token)
{
    if (!t->result)
        t->result =
            t->emit(t->context, flags, token.at, (int)token.size, (int)t->start, (int)t->end);
}

/* Return the size of the "++" or "#" that ends a name such as C++ or F#, or 0 if there is none. */
static size_t suffix_size(sheaf_str rest)
{
    size_t size = sheaf_str_starts(rest, "++") ? 2 : sheaf_str_starts(rest, "#");
    return size < rest.size && sheaf_is_alnum(rest.at[size]) && (size == 1 || rest.at[size] > '9')
               ? 0
               : size;
}

/*
 * Emit the pending word, if any. "C++" is indexed both with and without its suffix, so a search for
 * C finds C++, but a search for C++ does not find C.
 */
static void end_word(tokenizer_state *t)
{
    if (!t->word->size)
        return;
    sheaf_str rest = sheaf_str_from(t->text, t->end);
    sheaf_str suffix = {rest.at, suffix_size(rest)};
    if (!suffix.size || !t->is_query)
        emit(t, 0, sheaf_buf_str(t->word));
    sheaf_buf_add(t->word, suffix);
    if (suffix.size)
        emit(t, t->is_query ? 0 : FTS5_TOKEN_COLOCATED, sheaf_buf_str(t->word));
    sheaf_buf_clear(t->word);
    t->is_closed = false;
}

static void begin_letter(tokenizer_state *t, size_t start, size_t end, bool is_alone)
{
    if (is_alone || t->is_closed)
        end_word(t);
    if (!t->word->size)
        t->start = start;
    t->end = end;
    t->is_closed = is_alone;
}

static size_t take_ascii_run(tokenizer_state *t, size_t start)
{
    size_t end = start;
    while (end < t->text.size && sheaf_is_alnum(t->text.at[end]))
        end++;
    begin_letter(t, start, end, false);
    char *letter = sheaf_buf_extend(t->word, end - start);
    for (size_t i = start; i < end; i++)
        *letter++ = sheaf_lower(t->text.at[i]);
    return end;
}

static size_t take_character(tokenizer_state *t, size_t start)
{
    sheaf_str rest = sheaf_str_from(t->text, start);
    int32_t folded[SHEAF_MOST_FOLDED];
    size_t count = sheaf_fold_character(sheaf_utf8_next(&rest), folded);
    size_t end = t->text.size - rest.size;
    for (size_t i = 0; i < count; i++) {
        utf8proc_category_t category = utf8proc_category(folded[i]);
        bool is_combining =
            (category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME) ||
            (folded[i] >= 0x1160 && folded[i] <= 0x11FF);
        if (category > UTF8PROC_CATEGORY_NO || (is_combining && !t->word->size)) {
            end_word(t);
            continue;
        }
        if (!is_combining)
            begin_letter(t, start, end, is_word_by_itself(folded[i]));
        sheaf_utf8_put(t->word, folded[i]);
    }
    if (t->word->size)
        t->end = end;
    return end;
}

static size_t take_facet(tokenizer_state *t, size_t start)
{
    sheaf_str rest = sheaf_str_from(t->text, start);
    sheaf_str line = {rest.at, sheaf_str_find(rest, "\n")};
    t->start = start;
    t->end = start + line.size;
    sheaf_index_fold_facet(t->word, line);
    emit(t, 0, sheaf_buf_str(t->word));
    sheaf_buf_clear(t->word);
    return t->end + 1;
}

static size_t take_other(tokenizer_state *t, size_t at)
{
    end_word(t);
    if (t->text.at[at] == FACET_PREFIX)
        return take_facet(t, at);
    if (t->text.at[at] == '\n') {
        t->start = t->end = at;
        emit(t, 0, sheaf_str_of(BOUNDARY));
    }
    return at + 1;
}

/* Implement FTS5's xTokenize. `tokenizer` is really a sheaf_buf, reused for the pending word. */
static int tokenize(Fts5Tokenizer *tokenizer, void *context, int flags, const char *text, int size,
                    token_sink *sink)
{
    tokenizer_state t = {.text = {text, (size_t)size},
                         .is_query = flags & FTS5_TOKENIZE_QUERY,
                         .emit = sink,
                         .context = context,
                         .word = (sheaf_buf *)tokenizer};
    for (size_t at = 0; at < t.text.size && !t.result;)
        at = sheaf_is_alnum(text[at]) ? take_ascii_run(&t, at)
             : text[at] & 0x80        ? take_character(&t, at)
                                      : take_other(&t, at);
    end_word(&t);
    return t.result == SQLITE_DONE ? SQLITE_OK : t.result;
}

static int create(void *context, const char **arguments, int count, Fts5Tokenizer **tokenizer)
{
    (void)context, (void)arguments, (void)count;
    *tokenizer = sheaf_alloc(sizeof(sheaf_buf));
    return SQLITE_OK;
}

static void destroy(Fts5Tokenizer *tokenizer)
{
    sheaf_buf_free((sheaf_buf *)tokenizer);
    free(tokenizer);
}

void sheaf_index_add_tokenizer(database *db, fts5_api *fts)
{
    if (fts->xCreateTokenizer(fts, "sheaf", NULL, &(fts5_tokenizer){create, destroy, tokenize},
                              NULL))
        sheaf_db_fail(db, NULL);
}

static int note_token(void *has_any, int flags, const char *token, int size, int start, int end)
{
    (void)flags, (void)token, (void)size, (void)start, (void)end;
    *(bool *)has_any = true;
    return SQLITE_DONE;
}

bool sheaf_index_has_tokens(sheaf_str text)
{
    sheaf_buf word = {0};
    bool has_any = false;
    tokenize((Fts5Tokenizer *)&word, &has_any, FTS5_TOKENIZE_QUERY, text.at, (int)text.size,
             note_token);
    sheaf_buf_free(&word);
    return has_any;
}
