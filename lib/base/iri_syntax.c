#include "base/iri_syntax.h"

#include "base/escape.h"
#include "base/iri.h"
#include "base/utf8.h"

#include <arpa/inet.h>
#include <endian.h>

/* RFC 3987, 2.2: the ASCII that each part may hold, besides letters, digits and escapes. */
#define IN_HOST SHEAF_URL_UNRESERVED "!$&'()*+,;="
#define IN_USER IN_HOST ":"
#define IN_PATH IN_USER "@/?"

#define RELATIVE_PREFIX "urn:sheaf:relative:"

/* Check for the grammar's ucschar, except the bidirectional controls that section 4.1 forbids. */
static bool is_international(int32_t code)
{
    if (code == 0x200E || code == 0x200F || (code >= 0x202A && code <= 0x202E))
        return false;
    if (code <= 0xFFFF)
        return (code >= 0xA0 && code <= 0xD7FF) || (code >= 0xF900 && code <= 0xFDCF) ||
               (code >= 0xFDF0 && code <= 0xFFEF);
    return (code & 0xFFFF) <= 0xFFFD && (code < 0xE0000 || (code >= 0xE1000 && code < 0xF0000));
}

static bool is_private_use(int32_t code)
{
    return (code >= 0xE000 && code <= 0xF8FF) || (code >= 0xF0000 && (code & 0xFFFF) <= 0xFFFD);
}

static bool starts_with_escape(sheaf_str text)
{
    return text.size >= 3 && text.at[0] == '%' && sheaf_one_of(text.at[1], SHEAF_HEX_DIGITS) &&
           sheaf_one_of(text.at[2], SHEAF_HEX_DIGITS);
}

/*
 * Append a part of an IRI, percent-encoding what it may not contain. Only a query may contain
 * private-use characters.
 */
static void add_part(sheaf_buf *out, sheaf_str text, const char *allowed, bool is_query)
{
    while (text.size) {
        const char *start = text.at;
        bool is_escape = starts_with_escape(text);
        int32_t code = sheaf_utf8_next(&text);
        bool stays = is_escape || sheaf_is_alnum(*start) || sheaf_one_of(*start, allowed) ||
                     is_international(code) || (is_query && is_private_use(code));
        for (const char *byte = start; byte < text.at; byte++) {
            if (stays)
                sheaf_buf_char(out, *byte);
            else
                sheaf_escape_byte(out, '%', *byte);
        }
    }
}

/* Check for an IPv6 address or an IPvFuture, in brackets (RFC 3986, 3.2.2). */
static bool is_ip_literal(sheaf_str host)
{
    if (host.size < 3 || host.at[0] != '[' || host.at[host.size - 1] != ']')
        return false;
    sheaf_buf copy = {0};
    const char *address = sheaf_buf_set(&copy, (sheaf_str){host.at + 1, host.size - 2});
    size_t version = sheaf_lower(*address) == 'v' ? strspn(address + 1, SHEAF_HEX_DIGITS) : 0;
    bool is_literal = version ? address[1 + version] == '.' &&
                                    sheaf_made_of(address + 2 + version, SHEAF_ALNUM IN_USER)
                              : inet_pton(AF_INET6, address, &(struct in6_addr){0}) == 1;
    sheaf_buf_free(&copy);
    return is_literal;
}

/* Append what follows "//". As in a browser, the last "@" ends the user's name. */
static void add_authority(sheaf_buf *out, sheaf_str text)
{
    const char *at = memrchr(text.at, '@', text.size);
    if (at) {
        size_t size = (size_t)(at - text.at);
        add_part(out, (sheaf_str){text.at, size}, IN_USER, false);
        sheaf_buf_char(out, '@');
        text = sheaf_str_from(text, size + 1);
    }
    size_t digits_start = text.size;
    while (digits_start && sheaf_one_of(text.at[digits_start - 1], SHEAF_DIGITS))
        digits_start--;
    bool has_port = digits_start && text.at[digits_start - 1] == ':';
    sheaf_str host = {text.at, has_port ? digits_start - 1 : text.size};
    if (is_ip_literal(host))
        sheaf_buf_add(out, host);
    else
        add_part(out, host, IN_HOST, false);
    sheaf_buf_add(out, sheaf_str_from(text, host.size));
}

static void add_mended(sheaf_buf *out, const char *iri)
{
    sheaf_iri_parts parts = sheaf_iri_split(iri);
    sheaf_buf_add(out, parts.scheme.size ? parts.scheme : sheaf_str_of(RELATIVE_PREFIX));
    if (parts.authority.size) {
        sheaf_buf_put(out, "//");
        add_authority(out, sheaf_str_from(parts.authority, 2));
    }
    add_part(out, parts.path, IN_PATH, false);
    add_part(out, parts.query, IN_PATH, true);
    if (parts.fragment.size) {
        sheaf_buf_char(out, '#');
        add_part(out, sheaf_str_from(parts.fragment, 1), IN_PATH, false);
    }
}

/* The state of the fast check, which accepts common IRIs and leaves the rest to add_mended(). */
typedef struct {
    sheaf_str iri;
    size_t checked;   /* the bytes before this offset are known to be valid */
    size_t authority; /* the authority's offset; 0 if there is none, or the check is past it */
    bool has_fragment;
} quick_check;

/* Check the byte at `offset`, which is not among those that every part of an IRI may hold. */
static bool accept_special(quick_check *check, size_t offset)
{
    sheaf_str rest = sheaf_str_from(check->iri, offset);
    size_t authority = check->authority;
    check->authority = 0;
    check->checked = offset + 1;
    if (*rest.at == '#') {
        check->has_fragment = !check->has_fragment;
        return check->has_fragment;
    }
    if (authority && !memchr(check->iri.at + authority, '/', offset - authority)) {
        const char *port_end = rest.at + 1;
        while (*port_end >= '0' && *port_end <= '9')
            port_end++;
        return *rest.at == ':' && (*port_end == '/' || !*port_end);
    }
    if (*rest.at == ':' || starts_with_escape(rest) || sheaf_one_of(*rest.at, "!$@~"))
        return true;
    int32_t code = sheaf_utf8_next(&rest);
    check->checked = check->iri.size - rest.size;
    return is_international(code);
}

/*
 * Check those of the eight bytes at `start` that are flagged. A byte is flagged if the matching
 * byte of `flags`, in memory order, has its top bit set.
 */
static inline bool accept_flagged(quick_check *check, size_t start, uint64_t flags)
{
    for (flags = le64toh(flags) & 0x8080808080808080U; flags; flags &= flags - 1) {
        size_t offset = start + (size_t)__builtin_ctzll(flags) / 8;
        if (offset >= check->checked && !accept_special(check, offset))
            return false;
    }
    return true;
}

/*
 * Check quickly for a common, well-formed IRI; false means that the full check must decide. Every
 * IRI that is written passes through here, so this reads 16 bytes at a time.
 */
static bool passes_quick_check(sheaf_str iri)
{
    typedef signed char lanes __attribute__((vector_size(16)));
    if (iri.size < sizeof(lanes))
        return false;
    size_t scheme = sheaf_str_starts(iri, "http:")    ? strlen("http:")
                    : sheaf_str_starts(iri, "https:") ? strlen("https:")
                                                      : sheaf_iri_scheme_size(iri.at);
    if (!scheme)
        return false;
    bool has_authority = iri.at[scheme] == '/' && iri.at[scheme + 1] == '/';
    quick_check check = {iri, scheme, has_authority ? scheme + 2 : 0, false};
    size_t last = iri.size - sizeof(lanes);
    for (size_t next = scheme; next < iri.size; next += sizeof(lanes)) {
        /* The last 16 bytes may overlap the previous 16. */
        size_t start = next < last ? next : last;
        lanes c;
        memcpy(&c, iri.at + start, sizeof c);
        /* Flag every byte except letters, digits and &'()*+,-./;=?_ */
        lanes lower = c | 0x20;
        c = (c < '&') | (c == ':') | ((c | 2) == '>') | (lower == '`') |
            ((lower > 'z') ^ (c == '_'));
        uint64_t halves[2];
        memcpy(halves, &c, sizeof c);
        if ((halves[0] | halves[1]) && !(accept_flagged(&check, start, halves[0]) &&
                                         accept_flagged(&check, start + 8, halves[1])))
            return false;
    }
    return true;
}

bool sheaf_iri_is_well_formed(sheaf_str iri)
{
    if (passes_quick_check(iri))
        return true;
    sheaf_buf mended = {0};
    add_mended(&mended, iri.at);
    bool is_same = sheaf_str_equal(sheaf_buf_str(&mended), iri);
    sheaf_buf_free(&mended);
    return is_same;
}

const char *sheaf_iri_mend(sheaf_arena *arena, const char *iri)
{
    if (sheaf_iri_is_well_formed(sheaf_str_of(iri)))
        return iri;
    sheaf_buf mended = {0};
    add_mended(&mended, iri);
    return sheaf_arena_take(arena, &mended);
}
