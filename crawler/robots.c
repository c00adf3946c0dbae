#include "crawler/robots.h"

#include "base/escape.h"
#include "base/iri.h"
#include "base/utf8.h"

#include <stdlib.h>

/*
 * Append a path with its percent-encoding normalised (RFC 9309, 2.2.2). In a pattern, "*" and a
 * final "$" are left as they are; elsewhere they are escaped.
 */
static void put_normalised(sheaf_buf *out, sheaf_str path, bool is_pattern)
{
    for (size_t i = 0; i < path.size; i++) {
        char c = path.at[i];
        bool is_escape = c == '%' && i + 2 < path.size &&
                         sheaf_one_of(path.at[i + 1], SHEAF_HEX_DIGITS) &&
                         sheaf_one_of(path.at[i + 2], SHEAF_HEX_DIGITS);
        if (is_escape) {
            c = (char)strtol((const char[]){path.at[i + 1], path.at[i + 2], '\0'}, NULL, 16);
            i += 2;
        }
        bool is_special =
            is_pattern && !is_escape && (c == '*' || (c == '$' && i + 1 == path.size));
        if (is_special)
            sheaf_buf_char(out, c);
        else
            sheaf_escape(out, (sheaf_str){&c, 1}, '%',
                         is_escape ? SHEAF_URL_UNRESERVED
                                   : SHEAF_URL_UNRESERVED ":/?#[]@!&'()+,;=");
    }
}

/*
 * Tell whether a path matches a pattern (RFC 9309, 2.2.3). The earliest match of each piece between
 * stars is always the best, so no backtracking is needed.
 */
static bool matches(sheaf_str pattern, sheaf_str path)
{
    bool must_end = pattern.at[pattern.size - 1] == '$';
    pattern.size -= must_end;
    sheaf_str piece;
    for (bool is_first = true; sheaf_str_split(&pattern, "*", &piece); is_first = false) {
        if (piece.size > path.size)
            return false;
        size_t from = must_end && !pattern.at ? path.size - piece.size : 0;
        size_t to = is_first ? piece.size : path.size;
        const char *found =
            from <= to ? memmem(path.at + from, to - from, piece.at, piece.size) : NULL;
        if (!found)
            return false;
        path = sheaf_str_from(path, (size_t)(found - path.at) + piece.size);
    }
    return true;
}

bool sheaf_robots_allow(const sheaf_robots *robots, const char *url)
{
    sheaf_iri_parts parts = sheaf_iri_split(url);
    sheaf_buf path = {0};
    put_normalised(&path, parts.path.size ? parts.path : sheaf_str_of("/"), false);
    put_normalised(&path, parts.query, false);
    size_t longest = 0;
    bool allows = true;
    for (size_t i = 0; i < robots->rules.count; i++) {
        const struct sheaf_robots_rule *rule = &robots->rules.at[i];
        size_t size = strlen(rule->pattern);
        if ((size > longest || (size == longest && rule->allows)) &&
            matches((sheaf_str){rule->pattern, size}, sheaf_buf_str(&path))) {
            longest = size;
            allows = rule->allows;
        }
    }
    allows |= sheaf_equal(path.at, "/robots.txt");
    sheaf_buf_free(&path);
    return allows;
}

/* How a group of rules matches the crawler. Only the closest match counts (RFC 9309, 2.2.1). */
typedef enum {
    NO_MATCH,
    BY_WILDCARD,
    BY_NAME
} agent_match;

typedef struct {
    sheaf_robots *robots;
    const char *agent;
    agent_match group, closest;
    /* The match of the latest run of User-agent lines, to which a Crawl-delay applies. */
    agent_match last_agents;
    bool is_among_agents; /* the group has had no rule yet */
    bool is_after_delay;  /* a Crawl-delay has come since the latest User-agent line */
} reader;

static void start_group(reader *r, sheaf_str value)
{
    sheaf_str product = {value.at, 0};
    while (product.size < value.size && sheaf_one_of(value.at[product.size], SHEAF_LETTERS "_-"))
        product.size++;
    agent_match named = sheaf_str_is_nocase(product, r->agent) ? BY_NAME
                        : sheaf_str_starts(value, "*")         ? BY_WILDCARD
                                                               : NO_MATCH;
    if (!r->is_among_agents || named > r->group)
        r->group = named;
    if (!r->is_among_agents || r->is_after_delay || named > r->last_agents)
        r->last_agents = named;
    r->is_among_agents = true;
    r->is_after_delay = false;
    if (r->group > r->closest) {
        r->closest = r->group;
        r->robots->rules.count = 0;
        r->robots->delay = 0;
    }
}

static void add_rule(sheaf_robots *robots, sheaf_str value, bool allows)
{
    sheaf_buf pattern = {0};
    if (!sheaf_one_of(*value.at, "/*"))
        sheaf_buf_char(&pattern, '/');
    put_normalised(&pattern, value, true);
    sheaf_vec_push(&robots->rules,
                   (struct sheaf_robots_rule){sheaf_arena_take(&robots->arena, &pattern), allows});
}

/*
 * Use a Crawl-delay if it is meant for this crawler. It is not a rule, so it does not end a group
 * (RFC 9309, 2.2.4).
 */
static void read_delay(reader *r, sheaf_str value)
{
    r->is_after_delay = true;
    double delay = strtod(sheaf_arena_copy(&r->robots->arena, value), NULL);
    if (r->last_agents && r->last_agents == r->closest && delay > r->robots->delay)
        r->robots->delay = delay;
}

static void read_line(reader *r, sheaf_str line)
{
    sheaf_robots *robots = r->robots;
    line.size = sheaf_str_find(line, "#");
    size_t colon = sheaf_str_find(line, ":");
    if (colon == line.size)
        return;
    char *key = sheaf_arena_copy(&robots->arena, sheaf_str_trim((sheaf_str){line.at, colon}));
    sheaf_str value = sheaf_str_trim(sheaf_str_from(line, colon + 1));
    sheaf_to_lower(key);
    if (sheaf_equal(key, "user-agent"))
        start_group(r, value);
    if (sheaf_equal(key, "sitemap"))
        sheaf_vec_push(&robots->sitemaps, sheaf_arena_copy(&robots->arena, value));
    if (sheaf_equal(key, "crawl-delay"))
        read_delay(r, value);
    if (!sheaf_among(key, "allow disallow"))
        return;
    r->is_among_agents = false;
    if (r->group && r->group == r->closest && value.size)
        add_rule(robots, value, sheaf_equal(key, "allow"));
}

void sheaf_robots_read(sheaf_robots *robots, sheaf_str text, const char *agent)
{
    reader r = {.robots = robots, .agent = agent};
    if (sheaf_str_starts(text, SHEAF_UTF8_BOM))
        text = sheaf_str_from(text, strlen(SHEAF_UTF8_BOM));
    for (sheaf_str lines; sheaf_str_split(&text, "\n", &lines);)
        for (sheaf_str line; sheaf_str_split(&lines, "\r", &line);)
            read_line(&r, line);
}

void sheaf_robots_free(sheaf_robots *robots)
{
    sheaf_arena_free(&robots->arena);
    sheaf_vec_free(&robots->rules);
    sheaf_vec_free(&robots->sitemaps);
    robots->delay = 0;
}
