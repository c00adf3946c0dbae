#include "oai/rewrap.h"

#include "oai/protocol.h"
#include "rdf/vocab.h"
#include "xml/events.h"
#include "xml/repair.h"
#include "xml/tags.h"

typedef enum {
    OTHER,
    BARE,
    WRAPPED,
    METHA
} layout;

static bool is_named(sheaf_tag tag, const char *name)
{
    return sheaf_str_is(tag.local, name);
}

static layout layout_of(sheaf_str text, sheaf_tag *root)
{
    sheaf_tag_scanner scanner = {.text = text};
    *root = sheaf_tag_next(&scanner, 0);
    sheaf_tag second = sheaf_tag_next(&scanner, root->end);
    if (is_named(*root, "record") && is_named(second, "header"))
        return BARE;
    if (is_named(*root, "Response") &&
        (is_named(second, "responseDate") || is_named(second, "request")))
        return METHA;
    return is_named(second, "record") && is_named(sheaf_tag_next(&scanner, second.end), "header")
               ? WRAPPED
               : OTHER;
}

bool sheaf_oai_needs_rewrap(sheaf_str head)
{
    sheaf_tag root;
    return layout_of(head, &root) != OTHER;
}

typedef struct {
    sheaf_str text;
    size_t done;
    sheaf_buf *out;
} copier;

static void copy_to(copier *c, size_t end)
{
    sheaf_buf_add(c->out, (sheaf_str){c->text.at + c->done, end - c->done});
    c->done = end;
}

static void skip_to(copier *c, size_t end)
{
    for (; c->done < end; c->done++)
        if (c->text.at[c->done] == '\n')
            sheaf_buf_char(c->out, '\n');
}

/*
 * Convert metha's output. metha writes an empty element for every verb, drops the prefix
 * declarations from above a record's metadata, and may put many responses in one file. A truncated
 * file stays truncated.
 */
static void rewrap_metha(copier *c)
{
    sheaf_buf_put(c->out, "<OAI-PMH xmlns:xsi=\"" SHEAF_NS_XSI "\" xmlns:oai_dc=\"" SHEAF_NS_OAI_DC
                          "\" xmlns:dc=\"" DC "\">");
    sheaf_tag_scanner scanner = {.text = c->text};
    bool is_whole = false;
    sheaf_str open = {0}; /* the name of the element being copied */
    for (sheaf_tag tag = sheaf_tag_next(&scanner, c->done); tag.kind;
         tag = sheaf_tag_next(&scanner, tag.end)) {
        is_whole = !open.size && tag.kind == SHEAF_TAG_END && is_named(tag, "Response");
        if (open.size && tag.kind == SHEAF_TAG_END && sheaf_str_equal(tag.name, open)) {
            copy_to(c, tag.end);
            open.size = 0;
        } else if (!open.size && tag.kind == SHEAF_TAG_START &&
                   (is_named(tag, "ListRecords") || is_named(tag, "request") ||
                    is_named(tag, "responseDate"))) {
            skip_to(c, tag.start);
            open = tag.name;
        }
    }
    (open.size ? copy_to : skip_to)(c, c->text.size);
    sheaf_buf_put(c->out, is_whole ? "</OAI-PMH>" : "");
}

/* Rename the root to OAI-PMH, keeping its declarations, and wrap its children in ListRecords. */
static void rewrap_children(copier *c, sheaf_tag root)
{
    sheaf_buf_put(c->out, "<OAI-PMH");
    c->done = root.start + 1 + root.name.size;
    copy_to(c, root.end);
    sheaf_buf_put(c->out, "<ListRecords>");
    sheaf_tag_scanner scanner = {.text = c->text};
    sheaf_tag last = root;
    for (sheaf_tag tag = root; tag.kind; tag = sheaf_tag_next(&scanner, tag.end))
        last = tag;
    bool is_whole = last.kind == SHEAF_TAG_END && sheaf_str_equal(last.name, root.name);
    copy_to(c, is_whole ? last.start : c->text.size);
    sheaf_buf_put(c->out, is_whole ? "</ListRecords></OAI-PMH>" : "");
}

sheaf_status sheaf_oai_rewrap(sheaf_input *input, sheaf_buf *response, sheaf_error *error)
{
    sheaf_buf text = {0};
    sheaf_status status = sheaf_repair_load(input, &text, error);
    copier c = {.text = sheaf_buf_str(&text), .out = response};
    sheaf_tag root;
    layout found = layout_of(c.text, &root);
    skip_to(&c, root.start);
    if (found == METHA) {
        rewrap_metha(&c);
    } else if (found == WRAPPED) {
        rewrap_children(&c, root);
    } else {
        sheaf_buf_put(response, "<OAI-PMH><ListRecords>");
        copy_to(&c, c.text.size);
        sheaf_buf_put(response, "</ListRecords></OAI-PMH>");
    }
    sheaf_buf_free(&text);
    return status;
}
