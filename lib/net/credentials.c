#include "net/credentials.h"

#include "base/escape.h"
#include "base/iri.h"
#include "net/origin.h"

#include <strings.h>

static const char *unescaped(sheaf_arena *arena, sheaf_str text)
{
    sheaf_buf plain = {0};
    bool is_text = sheaf_unescape(&plain, text, '%');
    const char *result = sheaf_arena_take(arena, &plain);
    return is_text ? result : sheaf_arena_copy(arena, text);
}

/* Take the user and password from `url`, if it has any and they are for the target. */
static void take_from_url(sheaf_arena *arena, const char *url, sheaf_origin target,
                          sheaf_credentials *found)
{
    if (!url || found->user)
        return;
    sheaf_str authority = sheaf_iri_split(url).authority;
    const char *end = memrchr(authority.at, '@', authority.size);
    if (!end)
        return;
    sheaf_origin given = sheaf_origin_of(arena, url);
    if (!sheaf_origin_covers(given, target)) {
        if (given.text)
            found->withheld =
                sheaf_arena_format(arena, "the password in the URL is only for %s", given.text);
        return;
    }
    sheaf_str both = sheaf_str_from((sheaf_str){authority.at, (size_t)(end - authority.at)}, 2);
    size_t colon = sheaf_str_find(both, ":");
    found->user = unescaped(arena, (sheaf_str){both.at, colon});
    found->password = colon < both.size ? unescaped(arena, sheaf_str_from(both, colon + 1)) : NULL;
}

/* How well an entry of ~/.netrc matches the target. */
typedef enum {
    FITS_NOT,
    FITS_AS_DEFAULT,
    FITS_HOST,
    FITS_ORIGIN
} fit;

static fit fit_of(sheaf_arena *arena, const sheaf_netrc_entry *entry, const char *user,
                  sheaf_origin target)
{
    if ((!entry->login && !entry->password) ||
        (user && entry->login && !sheaf_equal(user, entry->login)))
        return FITS_NOT;
    if (!entry->machine)
        return FITS_AS_DEFAULT;
    if (strstr(entry->machine, "://"))
        return sheaf_origin_covers(sheaf_origin_of(arena, entry->machine), target) ? FITS_ORIGIN
                                                                                   : FITS_NOT;
    return strcasecmp(entry->machine, target.host) == 0 ? FITS_HOST : FITS_NOT;
}

/*
 * Decide whether the password of a ~/.netrc entry with a bare host name may go to `target`. If the
 * user named a URL on that host, it fixes the scheme and port. Otherwise require https, so that a
 * link or redirect cannot get the password sent in the clear.
 */
static bool may_have_host_password(sheaf_origin named, sheaf_origin target)
{
    return sheaf_same(named.host, target.host) ? sheaf_origin_covers(named, target)
                                               : target.is_https;
}

static void take_from_netrc(sheaf_arena *arena, const sheaf_netrc *netrc, const char *named,
                            sheaf_origin target, sheaf_credentials *found)
{
    const sheaf_netrc_entry *best = NULL;
    fit best_fit = FITS_NOT;
    for (size_t i = 0; i < netrc->entries.count; i++) {
        fit this_fit = fit_of(arena, &netrc->entries.at[i], found->user, target);
        if (this_fit > best_fit) {
            best = &netrc->entries.at[i];
            best_fit = this_fit;
        }
    }
    if (!best)
        return;
    if (best_fit == FITS_ORIGIN ||
        (best_fit == FITS_HOST && may_have_host_password(sheaf_origin_of(arena, named), target))) {
        found->user = found->user ? found->user : best->login ? best->login : "";
        found->password = best->password;
        found->withheld = NULL;
    } else {
        found->withheld = sheaf_arena_format(
            arena, "%s; to send a password here, add an entry for \"machine %s\"",
            best->machine ? "the host's entry in ~/.netrc is not for this scheme and port"
                          : "the default entry in ~/.netrc is never used",
            target.text);
    }
}

sheaf_credentials sheaf_credentials_choose(sheaf_arena *arena, const sheaf_netrc *netrc,
                                           sheaf_route route)
{
    sheaf_credentials found = {0};
    sheaf_origin target = sheaf_origin_of(arena, route.target);
    if (!target.text)
        return found;
    take_from_url(arena, route.first, target, &found);
    take_from_url(arena, route.named, target, &found);
    if (found.user)
        found.withheld = NULL;
    if (!found.password)
        take_from_netrc(arena, netrc, route.named, target, &found);
    if (found.user && !found.password)
        found.password = "";
    return found;
}
