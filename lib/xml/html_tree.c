/*
 * gumbo has no limits and cannot be stopped, and its only callback is the allocator. So the
 * allocator watches the tree grow, and calls longjmp() when a limit is passed. All memory is in an
 * arena, so nothing leaks.
 */
#include "xml/html_tree.h"

#include "base/limits.h"
#include "xml/events.h"
#include "xml/html_tags.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    /* gumbo compares each attribute of an element with all the earlier ones. */
    MAX_ATTRIBUTES = 1024,

    /* Unclosed formatting elements are copied into each later paragraph, with their attributes. */
    MEMORY_BASE = 16 << 20,
    MEMORY_FACTOR = 256,

    /* A time limit is the last resort, for slow parsing that does not make the tree grow. */
    SECONDS_BASE = 2,
    SECONDS_PER_MIB = 2,
    ALLOCATIONS_PER_CLOCK_READING = 1024
};

typedef struct {
    sheaf_arena *arena;
    sheaf_error *error;
    sheaf_status status;
    jmp_buf abort_jump;
    const GumboNode *possible_node; /* the latest allocation, if it had a node's size */
    const GumboNode *element;       /* the latest element that gumbo created */
    long line;
    size_t bytes_left, allocations;
    double deadline;
} watchdog;

/* Return this thread's processor time, so that a busy machine does not get a page refused. */
static double seconds_spent(void)
{
    struct timespec spent = {0};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &spent);
    return (double)spent.tv_sec + (double)spent.tv_nsec / 1e9;
}

static _Noreturn void give_up(watchdog *w, sheaf_status status)
{
    w->status = status;
    longjmp(w->abort_jump, 1);
}

/*
 * Check whether an allocation is an element that is not yet in the tree. Such a node has the index
 * -1, a bit pattern that no text or pointer has.
 */
static bool is_new_element(const GumboNode *node)
{
    return node && node->index_within_parent == (size_t)-1 &&
           (node->type == GUMBO_NODE_ELEMENT || node->type == GUMBO_NODE_TEMPLATE);
}

/* Check the depth of an element. gumbo has put it in the tree by the time it creates the next. */
static void check_depth(watchdog *w, const GumboNode *element)
{
    w->line = sheaf_max(w->line, element->v.element.start_pos.line);
    int depth = 0;
    for (const GumboNode *above = element->parent; above; above = above->parent)
        if (++depth > SHEAF_MAX_NESTING)
            give_up(w, sheaf_xml_too_deep(w->error));
}

static void *allocate(void *context, size_t size)
{
    watchdog *w = context;
    if (is_new_element(w->possible_node)) {
        if (w->element)
            check_depth(w, w->element);
        w->element = w->possible_node;
    }
    if (size > w->bytes_left)
        give_up(w, sheaf_fail(w->error, SHEAF_LIMIT,
                              "unclosed elements are repeated past the limit of %d times the "
                              "page's size",
                              MEMORY_FACTOR));
    w->bytes_left -= size;
    if (++w->allocations % ALLOCATIONS_PER_CLOCK_READING == 0 && seconds_spent() > w->deadline)
        give_up(w, sheaf_fail(w->error, SHEAF_LIMIT,
                              "parsing takes longer than the limit of %d s plus %d s for each MiB",
                              SECONDS_BASE, SECONDS_PER_MIB));
    void *memory = sheaf_arena_alloc(w->arena, size);
    w->possible_node = size == sizeof(GumboNode) ? memory : NULL;
    return memory;
}

static void ignore_free(void *context, void *memory)
{
    (void)context, (void)memory;
}

/* The watchdog of the parse on this thread, for the assertion handler, which gets no context. */
static _Thread_local watchdog *active_watchdog;

/*
 * Debian builds gumbo with assertions on, and a page can trip one: CDATA in SVG in a table does.
 * This function replaces the C library's assertion handler, so that such a page is refused and the
 * crawl goes on. An assertion outside gumbo ends the program as usual.
 */
_Noreturn void sheaf_assertion_failed(const char *claim, const char *file, unsigned line,
                                      const char *function) __asm__("__assert_fail");

_Noreturn void sheaf_assertion_failed(const char *claim, const char *file, unsigned line,
                                      const char *function)
{
    if (active_watchdog)
        give_up(active_watchdog,
                sheaf_fail(active_watchdog->error, SHEAF_BAD_INPUT,
                           "the HTML parser cannot handle the markup here (gumbo, %s)", function));
    fprintf(stderr, "%s:%u: %s: assertion failed: %s\n", file, line, function, claim);
    abort();
}

/* Run gumbo. Returns NULL if the watchdog stopped it. */
static GumboOutput *parse_watched(watchdog *w, sheaf_str text)
{
    if (setjmp(w->abort_jump))
        return NULL;
    GumboOptions options = kGumboDefaultOptions;
    options.allocator = allocate;
    options.deallocator = ignore_free;
    options.userdata = w;
    options.max_errors = 0; /* gumbo copies the stack of open elements for each error */
    return gumbo_parse_with_options(&options, text.at, text.size);
}

static sheaf_status check_attributes(sheaf_str text, long *line, sheaf_error *error)
{
    sheaf_html_scanner scanner = {.text = text};
    size_t merged = 0; /* the attributes of all <html> and <body> tags are merged */
    for (sheaf_html_tag tag; sheaf_html_next_tag(&scanner, &tag);) {
        if (tag.attribute_count && sheaf_among(tag.name, "html body"))
            merged += tag.attribute_count;
        if (tag.attribute_count > MAX_ATTRIBUTES || merged > MAX_ATTRIBUTES) {
            *line = sheaf_html_line(text, tag.start);
            return sheaf_fail(error, SHEAF_LIMIT,
                              "an element has more attributes than the limit of %d",
                              MAX_ATTRIBUTES);
        }
    }
    return SHEAF_OK;
}

sheaf_status sheaf_html_build(sheaf_arena *arena, sheaf_str text, GumboOutput **tree, long *line,
                              sheaf_error *error)
{
    sheaf_status status = check_attributes(text, line, error);
    if (status)
        return status;
    double mib = (double)text.size / (1 << 20);
    watchdog w = {.arena = arena,
                  .error = error,
                  .line = 1,
                  .bytes_left = (size_t)sheaf_min(MEMORY_BASE + MEMORY_FACTOR * (int64_t)text.size,
                                                  PTRDIFF_MAX),
                  .deadline = seconds_spent() + SECONDS_BASE + SECONDS_PER_MIB * mib};
    active_watchdog = &w;
    *tree = parse_watched(&w, text);
    active_watchdog = NULL;
    *line = w.line;
    return w.status;
}
