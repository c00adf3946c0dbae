#include "xml/html_mend.h"

#include "base/name_stack.h"
#include "xml/html_tags.h"

#include <stdlib.h>

/*
 * Of the elements that bound a scope (HTML, 13.2.4.2), only <marquee> has no other effect on
 * parsing.
 */
#define FENCE_START "<marquee " SHEAF_HTML_FENCE_ATTRIBUTE ">"
#define FENCE_END "</marquee>"

#define HEADINGS "h1 h2 h3 h4 h5 h6"
#define VOIDS "area base br col embed hr img input keygen link meta param source track wbr"

/* Elements whose start tags close an open paragraph. */
#define BLOCKS                                                                                     \
    HEADINGS " p div address article aside blockquote center dd details dialog dir dl dt "         \
             "fieldset figcaption figure footer form header hgroup hr li listing main menu nav "   \
             "ol pre section summary table ul xmp"

/* Elements that keep a fence from closing while they are open inside it. */
#define BARRIERS "table select template object applet marquee svg math"

/* Elements that already keep their blocks without a fence, or that cannot contain a fence. */
#define UNFENCED                                                                                   \
    BARRIERS " html head body frameset caption colgroup thead tbody tfoot tr td th optgroup option"

/* The most blocks to reopen after an end tag, to keep the added text linear in the page's size. */
enum {
    MAX_CROSSED = 8
};

/* An element that is open, judging by the tags alone. */
typedef struct {
    size_t content; /* the offset after its start tag */
    bool has_rdfa;  /* has RDFa attributes, and is of a kind that a block can disturb */
    bool is_barrier, holds_block;
    bool awaits_heading; /* has @property, is in a paragraph, and starts with a heading */
    size_t heading_end;
} element;

typedef struct {
    size_t offset, order;
    const char *markup;
} insertion;

typedef struct {
    sheaf_str text;
    sheaf_arena arena;
    sheaf_name_stack names;
    SHEAF_VEC(element) open; /* parallel to `names` */
    SHEAF_VEC(insertion) insertions;
    sheaf_html_tag previous;
} mender;

/*
 * Return the name to match tags by. All headings share a name, since any heading's end tag closes
 * any other.
 */
static sheaf_str matching_name(const sheaf_html_tag *tag)
{
    return sheaf_str_of(sheaf_among(tag->name, HEADINGS) ? "h1" : tag->name);
}

static bool has_rdfa(const sheaf_html_tag *tag)
{
    static const char *const names[] = {"property", "about", "typeof", "resource",
                                        "rel",      "rev",   "vocab",  "prefix"};
    sheaf_str rest = tag->attributes;
    for (sheaf_str name, value; sheaf_html_next_attribute(&rest, &name, &value);)
        for (size_t i = 0; i < SHEAF_COUNT(names); i++)
            if (sheaf_str_is_nocase(name, names[i]))
                return true;
    return false;
}

static bool can_be_disturbed(const char *name)
{
    return sheaf_among(name, "p " HEADINGS) || !sheaf_among(name, BLOCKS " " UNFENCED);
}

static void insert(mender *m, size_t offset, const char *markup)
{
    sheaf_vec_push(&m->insertions, (insertion){offset, m->insertions.count, markup});
}

static bool starts_property_value(const mender *m, const element *parent, const sheaf_html_tag *tag)
{
    sheaf_str before = {m->text.at + parent->content, tag->start - parent->content};
    return parent->has_rdfa && m->previous.end == parent->content && !sheaf_str_trim(before).size &&
           sheaf_html_tag_get(&m->previous, "property", NULL);
}

static void start(mender *m, const sheaf_html_tag *tag)
{
    size_t paragraph;
    bool in_paragraph =
        m->open.count && sheaf_name_stack_find(&m->names, sheaf_str_of("p"), &paragraph);
    if (m->open.count && sheaf_among(tag->name, BLOCKS)) {
        element *parent = &m->open.at[m->open.count - 1];
        parent->holds_block = true;
        if (in_paragraph && sheaf_among(tag->name, HEADINGS) &&
            starts_property_value(m, parent, tag))
            parent->awaits_heading = true;
    }
    /* Authors leave out </p> before <p> on purpose. */
    if (in_paragraph && sheaf_equal(tag->name, "p"))
        m->open.at[paragraph].has_rdfa = false;
    if (tag->closes_itself || sheaf_among(tag->name, VOIDS))
        return;
    sheaf_name_stack_push(&m->names, matching_name(tag));
    sheaf_vec_push(&m->open, (element){.content = tag->end,
                                       .has_rdfa = has_rdfa(tag) && can_be_disturbed(tag->name),
                                       .is_barrier = sheaf_among(tag->name, BARRIERS)});
}

/*
 * Handle an element that has no end tag. If it is a property that a browser would leave empty,
 * fence the heading that follows as its value.
 */
static void drop_unclosed(mender *m, size_t position)
{
    const element *unclosed = &m->open.at[position];
    if (!unclosed->heading_end)
        return;
    insert(m, unclosed->content, FENCE_START);
    insert(m, unclosed->heading_end,
           sheaf_arena_format(&m->arena, FENCE_END "</%s>",
                              sheaf_name_stack_name(&m->names, position)));
}

static void close_from(mender *m, size_t position)
{
    m->open.count = position;
    sheaf_name_stack_cut(&m->names, position);
}

/*
 * Close an element and fence its content. Blocks that the fence cuts off are reopened after it, or
 * their end tags would close other elements.
 */
static void close_fenced(mender *m, size_t position, const sheaf_html_tag *tag)
{
    insert(m, m->open.at[position].content, FENCE_START);
    insert(m, tag->start, FENCE_END);
    const char *crossed[MAX_CROSSED];
    size_t count = 0;
    for (size_t i = position + 1; i < m->open.count && count < MAX_CROSSED; i++) {
        const char *name = sheaf_name_stack_name(&m->names, i);
        if (sheaf_among(name, BLOCKS) && !sheaf_among(name, "p li dd dt"))
            crossed[count++] = name;
    }
    close_from(m, position);
    for (size_t i = 0; i < count; i++) {
        insert(m, tag->end, sheaf_arena_format(&m->arena, "<%s>", crossed[i]));
        sheaf_name_stack_push(&m->names, sheaf_str_of(crossed[i]));
        sheaf_vec_push(&m->open, (element){.content = tag->end});
    }
}

static void end(mender *m, const sheaf_html_tag *tag)
{
    size_t position;
    if (!m->open.count || !sheaf_name_stack_find(&m->names, matching_name(tag), &position))
        return;
    element *ended = &m->open.at[position];
    bool is_barred = false;
    for (size_t i = position + 1; i < m->open.count; i++) {
        ended->holds_block |= m->open.at[i].holds_block;
        is_barred |= m->open.at[i].is_barrier;
        drop_unclosed(m, i);
    }
    if (position) {
        element *parent = ended - 1;
        parent->holds_block |= ended->holds_block;
        if (parent->awaits_heading && !is_barred)
            parent->heading_end = tag->end;
        parent->awaits_heading = false;
    }
    if (ended->has_rdfa && ended->holds_block && !is_barred)
        close_fenced(m, position, tag);
    else
        close_from(m, position);
}

static int by_offset(const void *a, const void *b)
{
    const insertion *first = a;
    const insertion *second = b;
    if (first->offset != second->offset)
        return first->offset < second->offset ? -1 : 1;
    return (first->order > second->order) - (first->order < second->order);
}

static void insert_fences(mender *m, sheaf_buf *text)
{
    qsort(m->insertions.at, m->insertions.count, sizeof(insertion), by_offset);
    sheaf_buf mended = {0};
    size_t done = 0;
    for (size_t i = 0; i < m->insertions.count; i++) {
        insertion next = m->insertions.at[i];
        sheaf_buf_add(&mended, (sheaf_str){m->text.at + done, next.offset - done});
        sheaf_buf_put(&mended, next.markup);
        done = next.offset;
    }
    sheaf_buf_add(&mended, sheaf_str_from(m->text, done));
    sheaf_buf_free(text);
    *text = mended;
}

void sheaf_html_mend(sheaf_buf *text)
{
    mender m = {.text = sheaf_buf_str(text)};
    sheaf_html_scanner scanner = {.text = m.text};
    for (sheaf_html_tag tag; sheaf_html_next_tag(&scanner, &tag); m.previous = tag) {
        if (tag.is_end)
            end(&m, &tag);
        else
            start(&m, &tag);
    }
    for (size_t i = 0; i < m.open.count; i++)
        drop_unclosed(&m, i);
    if (m.insertions.count)
        insert_fences(&m, text);
    sheaf_arena_free(&m.arena);
    sheaf_name_stack_free(&m.names);
    sheaf_vec_free(&m.open);
    sheaf_vec_free(&m.insertions);
}
