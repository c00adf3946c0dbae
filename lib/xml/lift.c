#include "xml/lift.h"

#include "base/limits.h"
#include "xml/excerpt.h"
#include "xml/parser.h"

typedef struct {
    sheaf_input *input;
    sheaf_lifter lifter;
    sheaf_excerpt excerpt;
    sheaf_buf xml;
    sheaf_arena arena;
    sheaf_lifted element;
} lift_state;

static sheaf_status check_size(const lift_state *l, sheaf_error *error)
{
    return l->xml.size <= SHEAF_MAX_RECORD_BYTES
               ? SHEAF_OK
               : sheaf_fail(error, SHEAF_LIMIT, "a record is past the limit of %d MiB",
                            SHEAF_MAX_RECORD_MIB);
}

static sheaf_status on_start(void *context, const sheaf_xml_element *element, sheaf_error *error)
{
    lift_state *l = context;
    sheaf_excerpt_start(&l->excerpt, element);
    if (!sheaf_excerpt_is_copying(&l->excerpt)) {
        sheaf_excerpt_copy(&l->excerpt, &l->xml, SHEAF_XML_PLAIN);
    } else if (sheaf_excerpt_depth(&l->excerpt) == 1) {
        sheaf_arena_clear(&l->arena);
        l->element =
            (sheaf_lifted){.ns = sheaf_arena_text(&l->arena, element->ns),
                           .name = sheaf_arena_text(&l->arena, element->name),
                           .schema = sheaf_arena_copy(&l->arena, sheaf_xml_schema_of(element)),
                           .line = l->input->line};
    }
    return check_size(l, error);
}

static sheaf_status on_end(void *context, sheaf_error *error)
{
    lift_state *l = context;
    bool is_whole = sheaf_excerpt_depth(&l->excerpt) == 1;
    sheaf_excerpt_end(&l->excerpt);
    if (!is_whole)
        return SHEAF_OK;
    l->element.xml = sheaf_buf_str(&l->xml);
    sheaf_status status = l->lifter.take(l->lifter.context, &l->element, error);
    sheaf_buf_clear(&l->xml);
    return status;
}

static sheaf_status on_text(void *context, sheaf_str text, sheaf_error *error)
{
    lift_state *l = context;
    if (sheaf_excerpt_depth(&l->excerpt))
        sheaf_excerpt_text(&l->excerpt, text);
    else if (sheaf_str_trim(text).size)
        return sheaf_fail(error, SHEAF_BAD_INPUT, "text stands between the records");
    return check_size(l, error);
}

static void on_aside(void *context, const char *target, const char *text)
{
    lift_state *l = context;
    if (sheaf_excerpt_depth(&l->excerpt))
        sheaf_excerpt_aside(&l->excerpt, target, text);
}

sheaf_status sheaf_xml_lift(sheaf_input *input, sheaf_lifter lifter, sheaf_error *error)
{
    static const sheaf_xml_handler events = {
        .start = on_start, .end = on_end, .text = on_text, .aside = on_aside};
    lift_state l = {.input = input, .lifter = lifter};
    /* An excerpt copies an element's content, so give the root a dummy parent. */
    sheaf_status status =
        lifter.takes_children
            ? SHEAF_OK
            : on_start(&l, &(sheaf_xml_element){.prefix = "", .ns = "", .name = ""}, error);
    if (!status)
        status = sheaf_xml_read(input, &events, &l, error);
    sheaf_excerpt_free(&l.excerpt);
    sheaf_buf_free(&l.xml);
    sheaf_arena_free(&l.arena);
    return status;
}
