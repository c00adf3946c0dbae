/* Turning DOIs, handles and ORCID iDs into IRIs. */
#include "base/escape.h"
#include "base/utf8.h"
#include "pipeline/derive/values.h"

/*
 * Return what follows the first of the space-separated `starts` that `text` begins with, ignoring
 * case. Returns NULL if it begins with none of them.
 */
static const char *after_any(const char *text, const char *starts)
{
    sheaf_str rest = sheaf_str_of(starts);
    for (sheaf_str start; sheaf_str_word(&rest, &start);)
        if (strncasecmp(text, start.at, start.size) == 0)
            return text + start.size + strspn(text + start.size, " ");
    return NULL;
}

/*
 * Return the URL of a DOI or handle at `resolver`. Returns NULL unless `name` is digits and dots, a
 * slash, and a suffix. `is_escaped` means that it came from a URL, and is percent-encoded already.
 */
static const char *resolver_url(const char *resolver, const char *name, bool is_escaped,
                                sheaf_arena *arena)
{
    size_t prefix = strspn(name, SHEAF_DIGITS ".");
    if (!prefix || name[prefix] != '/' || !name[prefix + 1] ||
        strpbrk(name, is_escaped ? SHEAF_SPACES "?#" : SHEAF_SPACES))
        return NULL;
    sheaf_buf iri = {0};
    sheaf_buf_put(&iri, resolver);
    sheaf_escape(&iri, sheaf_str_of(name), '%',
                 is_escaped ? SHEAF_URL_UNRESERVED "/:;()!$&'*+,=@%"
                            : SHEAF_URL_UNRESERVED "/:;()!$&'*+,=@");
    return sheaf_arena_take(arena, &iri);
}

/* Check the form of an ORCID iD, and its check digit (ISO 7064, MOD 11-2). */
static bool is_orcid(const char *id)
{
    enum {
        SIZE = sizeof "0000-0002-1825-0097" - 1
    };
    int sum = 0;
    for (size_t i = 0; i + 1 < SIZE; i++) {
        if (!sheaf_one_of(id[i], i % 5 == 4 ? "-" : SHEAF_DIGITS))
            return false;
        sum = i % 5 == 4 ? sum : (sum + id[i] - '0') * 2 % 11;
    }
    return sheaf_lower(id[SIZE - 1]) == "0123456789x"[(12 - sum) % 11] && !id[SIZE];
}

const char *sheaf_identifier_iri(const char *text, sheaf_arena *arena)
{
    text = sheaf_arena_copy(arena, sheaf_utf8_trim(sheaf_str_of(text)));
    const char *host = after_any(text, "https:// http://");
    const char *doi = after_any(
        host ? host : text,
        "doi.org/ dx.doi.org/ www.doi.org/ doi: info:doi/ urn:doi: info:eu-repo/semantics/altIdentifier/doi/");
    const char *handle = after_any(host ? host : text, "hdl.handle.net/ hdl: info:hdl/");
    const char *orcid = after_any(host ? host : text, "orcid.org/ www.orcid.org/ orcid:");
    doi = doi ? doi : text;
    if (sheaf_after(doi, "10.") && strspn(doi + strlen("10."), SHEAF_DIGITS) >= 4)
        return resolver_url("https://doi.org/", doi, host != NULL, arena);
    if (handle)
        return resolver_url("https://hdl.handle.net/", handle, host != NULL, arena);
    /* A bare ISNI has the same form, so accept only the two ranges that ORCID uses. */
    if (!orcid && ((strcmp(text, "0000-0001-5") > 0 && strcmp(text, "0000-0003-5") < 0) ||
                   sheaf_after(text, "0009-000")))
        orcid = text;
    return orcid && is_orcid(orcid) ? sheaf_arena_format(arena, "https://orcid.org/%.18s%c", orcid,
                                                         orcid[18] == 'x' ? 'X' : orcid[18])
                                    : NULL;
}
