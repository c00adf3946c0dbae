#include "net/netrc.h"

#include "base/input.h"

#include <pwd.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct {
    sheaf_netrc *netrc;
    sheaf_str rest;
    long line;
    const char *fault; /* never quotes the file, since any word may be a password */
} parser;

static char take_char(parser *p)
{
    char c = *p->rest.at;
    p->rest = sheaf_str_from(p->rest, 1);
    p->line += c == '\n';
    return c;
}

static sheaf_str take_line(parser *p)
{
    sheaf_str line = {p->rest.at, sheaf_str_find(p->rest, "\n")};
    p->rest = sheaf_str_from(p->rest, line.size);
    if (p->rest.size)
        take_char(p);
    return line;
}

/* Skip white space, and tell whether a word follows. */
static bool find_word(parser *p)
{
    while (p->rest.size && sheaf_one_of(*p->rest.at, SHEAF_SPACES))
        take_char(p);
    return p->rest.size > 0;
}

/* Read up to the closing quote, with the escapes that curl knows. */
static void take_quoted(parser *p, sheaf_buf *word)
{
    take_char(p);
    while (p->rest.size && *p->rest.at != '\n') {
        char c = take_char(p);
        if (c == '"')
            return;
        if (c == '\\' && p->rest.size) {
            c = take_char(p);
            c = (char)(c == 'n' ? '\n' : c == 'r' ? '\r' : c == 't' ? '\t' : c);
        }
        sheaf_buf_char(word, c);
    }
    p->fault = "a quote is not closed";
}

/* Take the next word, which is "" at the end of the file. */
static char *take_word(parser *p)
{
    sheaf_buf word = {0};
    if (find_word(p) && *p->rest.at == '"')
        take_quoted(p, &word);
    else
        while (p->rest.size && !sheaf_one_of(*p->rest.at, SHEAF_SPACES))
            sheaf_buf_char(&word, take_char(p));
    return sheaf_arena_take(&p->netrc->arena, &word);
}

static void skip_macro(parser *p)
{
    take_line(p);
    while (sheaf_str_trim(take_line(p)).size)
        continue;
}

/* Read a keyword and its value. Unknown keywords, which other programs define, are skipped. */
static void take_keyword(parser *p)
{
    sheaf_netrc *netrc = p->netrc;
    char *keyword = take_word(p);
    sheaf_to_lower(keyword);
    const char *value =
        sheaf_among(keyword, "machine login password account") ? take_word(p) : NULL;
    sheaf_netrc_entry *last =
        netrc->entries.count ? &netrc->entries.at[netrc->entries.count - 1] : NULL;
    if (p->fault)
        return;
    if (sheaf_among(keyword, "machine default"))
        sheaf_vec_push(&netrc->entries, (sheaf_netrc_entry){.machine = value});
    else if (sheaf_equal(keyword, "macdef"))
        skip_macro(p);
    else if (last && sheaf_equal(keyword, "login"))
        last->login = value;
    else if (last && sheaf_equal(keyword, "password"))
        last->password = value;
}

sheaf_status sheaf_netrc_parse(sheaf_netrc *netrc, sheaf_str text, const char *name,
                               sheaf_error *error)
{
    parser p = {netrc, text, .line = 1};
    while (!p.fault && find_word(&p)) {
        if (*p.rest.at == '#')
            take_line(&p);
        else
            take_keyword(&p);
    }
    return p.fault ? sheaf_fail(error, SHEAF_BAD_INPUT, "%s:%ld: %s", name, p.line, p.fault)
                   : SHEAF_OK;
}

static const char *find_file(sheaf_arena *arena)
{
    char room[4096];
    struct passwd entry;
    struct passwd *user = NULL;
    const char *home = getenv("HOME");
    if (!home || !*home) {
        getpwuid_r(geteuid(), &entry, room, sizeof room, &user);
        home = user ? user->pw_dir : NULL;
    }
    const char *path = home ? sheaf_arena_join(arena, home, "/.netrc") : NULL;
    return path && access(path, F_OK) == 0 ? path : NULL;
}

sheaf_status sheaf_netrc_load(sheaf_netrc *netrc, sheaf_error *error)
{
    const char *path = find_file(&netrc->arena);
    if (!path)
        return SHEAF_OK;
    sheaf_input input = {0};
    sheaf_buf text = {0};
    sheaf_status status = sheaf_input_open(&input, path, error);
    if (!status)
        status = sheaf_input_head(&input, SIZE_MAX, &text, error);
    if (!status)
        status = sheaf_netrc_parse(netrc, sheaf_buf_str(&text), path, error);
    sheaf_buf_free(&text);
    sheaf_input_close(&input);
    return status;
}

void sheaf_netrc_free(sheaf_netrc *netrc)
{
    sheaf_arena_free(&netrc->arena);
    sheaf_vec_free(&netrc->entries);
}
