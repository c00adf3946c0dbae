#include "xml/html_tags.h"

#define NAME_ENDS SHEAF_SPACES "/>"

static sheaf_str take(sheaf_str *rest, size_t size)
{
    sheaf_str taken = {rest->at, size < rest->size ? size : rest->size};
    *rest = sheaf_str_from(*rest, taken.size);
    return taken;
}

static bool starts_with_one_of(sheaf_str text, const char *set)
{
    return text.size && sheaf_one_of(text.at[0], set);
}

static void skip(sheaf_str *rest, const char *set)
{
    while (starts_with_one_of(*rest, set))
        take(rest, 1);
}

/* Take `fewest` bytes, and then more up to the first byte that is in `ends`. */
static sheaf_str take_until(sheaf_str *rest, size_t fewest, const char *ends)
{
    size_t size = fewest;
    while (size < rest->size && !sheaf_one_of(rest->at[size], ends))
        size++;
    return take(rest, size);
}

static sheaf_str take_through(sheaf_str *rest, const char *end)
{
    sheaf_str before = take(rest, sheaf_str_find(*rest, end));
    take(rest, strlen(end));
    return before;
}

bool sheaf_html_next_attribute(sheaf_str *rest, sheaf_str *name, sheaf_str *value)
{
    skip(rest, SHEAF_SPACES "/");
    if (!rest->size || rest->at[0] == '>')
        return false;
    *name = take_until(rest, 1, NAME_ENDS "=");
    *value = take(rest, 0);
    skip(rest, SHEAF_SPACES);
    if (!starts_with_one_of(*rest, "="))
        return true;
    take(rest, 1);
    skip(rest, SHEAF_SPACES);
    char quote[2] = "";
    if (starts_with_one_of(*rest, "\"'"))
        quote[0] = take(rest, 1).at[0];
    *value = *quote ? take_through(rest, quote) : take_until(rest, 0, SHEAF_SPACES ">");
    return true;
}

bool sheaf_html_tag_get(const sheaf_html_tag *tag, const char *name, sheaf_str *value)
{
    sheaf_str rest = tag->attributes;
    for (sheaf_str key, found; sheaf_html_next_attribute(&rest, &key, &found);) {
        if (!sheaf_str_is_nocase(key, name))
            continue;
        if (value)
            *value = found;
        return true;
    }
    return false;
}

/* Take a tag from `rest`, which starts at the tag's name. */
static void take_tag(sheaf_str *rest, sheaf_html_tag *tag)
{
    sheaf_str name = take_until(rest, 1, NAME_ENDS);
    memcpy(tag->name, name.at, name.size < sizeof tag->name ? name.size : sizeof tag->name - 1);
    sheaf_to_lower(tag->name);

    tag->attributes = *rest;
    const char *last_end = rest->at;
    for (sheaf_str value; sheaf_html_next_attribute(rest, &name, &value); last_end = rest->at)
        tag->attribute_count++;
    tag->attributes.size -= rest->size;
    tag->closes_itself = rest->at > last_end && rest->at[-1] == '/';
    tag->is_cut_short = !take(rest, 1).size;
}

/* Skip a comment; `rest` starts after its "<!". The hyphens that open it may also close it. */
static void skip_comment(sheaf_str *rest)
{
    const char *body = rest->at + strlen("--");
    while (rest->size) {
        const char *end = rest->at + sheaf_str_find(*rest, ">");
        take_through(rest, ">");
        if (memcmp(end - 2, "--", 2) == 0 || (end - body >= 3 && memcmp(end - 3, "--!", 3) == 0))
            return;
    }
}

static bool starts_tag(sheaf_str text, const char *opening, const char *name)
{
    if (!sheaf_str_starts(text, opening))
        return false;
    take(&text, strlen(opening));
    return sheaf_str_is_nocase(take(&text, strlen(name)), name) &&
           starts_with_one_of(text, NAME_ENDS);
}

/* Skip to a script's end tag. Inside "<!--", a script may contain another script's tags. */
static void skip_script(sheaf_str *rest)
{
    bool in_comment = false;
    bool in_inner_script = false;
    for (; rest->size; take_until(rest, 1, "<-")) {
        if (sheaf_str_starts(*rest, "<!--")) {
            in_comment = true;
        } else if (sheaf_str_starts(*rest, "-->")) {
            in_comment = in_inner_script = false;
        } else if (starts_tag(*rest, "<", "script")) {
            in_inner_script = in_comment;
        } else if (starts_tag(*rest, "</", "script")) {
            if (!in_inner_script)
                return;
            in_inner_script = false;
        }
    }
}

static void skip_raw_text(sheaf_str *rest, const char *name)
{
    if (sheaf_equal(name, "script"))
        skip_script(rest);
    else if (sheaf_equal(name, "plaintext"))
        take(rest, rest->size);
    else if (sheaf_among(name, "style title textarea xmp iframe noembed noframes"))
        while (rest->size && !starts_tag(*rest, "</", name))
            take_until(rest, 1, "<");
}

bool sheaf_html_next_tag(sheaf_html_scanner *scanner, sheaf_html_tag *tag)
{
    sheaf_str rest = sheaf_str_from(scanner->text, scanner->offset);
    for (take_through(&rest, "<"); rest.size; take_through(&rest, "<")) {
        bool is_end = rest.at[0] == '/';
        if (starts_with_one_of(sheaf_str_from(rest, is_end), SHEAF_LETTERS)) {
            *tag = (sheaf_html_tag){.start = scanner->text.size - rest.size - 1, .is_end = is_end};
            take(&rest, is_end);
            take_tag(&rest, tag);
            tag->end = scanner->text.size - rest.size;
            if (!is_end && !scanner->sees_into_text)
                skip_raw_text(&rest, tag->name);
            scanner->offset = scanner->text.size - rest.size;
            return true;
        }
        if (sheaf_str_starts(rest, "!--")) {
            take(&rest, 1);
            skip_comment(&rest);
        } else if (starts_with_one_of(rest, "!/?")) {
            take_through(&rest, ">");
        }
    }
    return false;
}

long sheaf_html_line(sheaf_str text, size_t offset)
{
    long line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text.at[i] == '\n';
    return line;
}
