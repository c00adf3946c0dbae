#include "provider/ldp/paging.h"

enum {
    MOST_MEMBERS = 100000, /* in one response, which is built in memory */
    OWN_TRIPLES = 3,       /* the container's types and title, which every page has */
    CLOSING_BYTES = 64     /* enough to end a document in any syntax */
};

/* Return the smaller of two limits, where 0 means no limit. */
static int64_t smaller(int64_t a, int64_t b)
{
    return a && (!b || a < b) ? a : b;
}

/*
 * Read a numeric parameter of Prefer (RFC 7240, 2), taking the smallest if it is repeated. Returns
 * 0 if it is absent or not a number.
 */
static int64_t read_hint(const char *prefer, const char *name)
{
    int64_t least = 0;
    for (const char *at = prefer; *at; at += strspn(at, ";,")) {
        sheaf_str value = {at, strcspn(at, ";,")};
        at += value.size;
        sheaf_str key;
        if (!sheaf_str_has(value, "=") || !sheaf_str_split(&value, "=", &key) ||
            !sheaf_str_is_nocase(sheaf_str_trim(key), name))
            continue;
        value = sheaf_str_trim(value);
        if (value.size > 1 && value.at[0] == '"' && value.at[value.size - 1] == '"')
            value = (sheaf_str){value.at + 1, value.size - 2};
        int64_t number;
        if (sheaf_str_number(value, &number))
            least = smaller(least, number);
    }
    return least;
}

ldp_page_size sheaf_ldp_page_size_asked(const exchange *x)
{
    const char *prefer = sheaf_exchange_request_header(x, "Prefer");
    int64_t members =
        smaller(read_hint(prefer, "max-member-count"), sheaf_exchange_number(x, "members", 0));
    int64_t triples = read_hint(prefer, "max-triple-count");
    if (triples)
        members = smaller(members, triples > OWN_TRIPLES ? triples - OWN_TRIPLES : 1);
    return (ldp_page_size){members, smaller(read_hint(prefer, "max-kbyte-count"),
                                            sheaf_exchange_number(x, "kbytes", 0))};
}

const char *sheaf_ldp_page_arguments(exchange *x, ldp_page_size size)
{
    sheaf_buf text = {0};
    if (size.members)
        sheaf_buf_format(&text, "&members=%lld", (long long)size.members);
    if (size.kbytes)
        sheaf_buf_format(&text, "&kbytes=%lld", (long long)size.kbytes);
    return sheaf_arena_take(&x->arena, &text);
}

bool sheaf_ldp_page_holds(ldp_page_size size, int64_t members, size_t bytes)
{
    return members <= smaller(size.members, MOST_MEMBERS) &&
           (!size.kbytes || (int64_t)((bytes + CLOSING_BYTES) >> 10) < size.kbytes);
}

void sheaf_ldp_link_canonical(exchange *x, const char *container, const sheaf_rdf_form *form)
{
    const map_syntax *syntax = sheaf_map_syntaxes;
    while (syntax->form != form)
        syntax++;
    sheaf_exchange_add_header(
        x, "Link",
        sheaf_arena_format(
            &x->arena, "<%s>; rel=\"canonical\"; etag=\"%s-%s\"", sheaf_exchange_uri(x, container),
            sheaf_exchange_version_at(x, sheaf_store_head(x->hub.store)), syntax->ending));
}
