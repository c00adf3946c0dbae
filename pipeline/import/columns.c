#include "pipeline/import/columns.h"

#include "base/fold.h"
#include "base/utf8.h"
#include "rdf/vocab.h"

#include <strings.h>

const char *sheaf_import_role_name(int role)
{
    return role == IMPORT_ROLE_ID        ? "id"
           : role < IMPORT_ROLE_RELATION ? sheaf_dc_elements[role]
                                         : sheaf_relation_columns[role - IMPORT_ROLE_RELATION];
}

static bool take_prefix(sheaf_str *name)
{
    static const char *const prefixes[] = {"dc.",      "dc:",      "dc_",  "dcterms.",
                                           "dcterms:", "dcterms_", "dct:", "dublin core:",
                                           DC,         DCTERMS};
    for (size_t i = 0; i < SHEAF_COUNT(prefixes); i++) {
        size_t size = strlen(prefixes[i]);
        if (name->size > size && strncasecmp(name->at, prefixes[i], size) == 0) {
            *name = sheaf_utf8_trim(sheaf_str_from(*name, size));
            return true;
        }
    }
    return false;
}

/*
 * Remove a language such as "[en]" from the end of a name. DSpace writes "[en_US]", and "[]" or
 * "[*]" for no language. Returns false if the language tag is not valid.
 */
static bool take_language(sheaf_str *name, sheaf_arena *arena, const char **language)
{
    const char *open =
        name->size && name->at[name->size - 1] == ']' ? memrchr(name->at, '[', name->size) : NULL;
    if (!open)
        return true;
    size_t before = (size_t)(open - name->at);
    char *tag =
        sheaf_arena_copy(arena, sheaf_str_trim((sheaf_str){open + 1, name->size - before - 2}));
    for (char *bar = tag; (bar = strchr(bar, '_'));)
        *bar = '-';
    *name = sheaf_utf8_trim((sheaf_str){name->at, before});
    *language = *tag && !sheaf_equal(tag, "*") ? tag : NULL;
    return !*language || sheaf_language_is_valid(sheaf_str_of(tag));
}

static int plain_role(sheaf_str name)
{
    sheaf_str singular = {name.at,
                          name.size - (name.size && sheaf_lower(name.at[name.size - 1]) == 's')};
    for (int role = IMPORT_ROLE_RELATION; role <= IMPORT_ROLE_ID; role++)
        if (sheaf_str_is_nocase(role == IMPORT_ROLE_ID ? name : singular,
                                sheaf_import_role_name(role)))
            return role;
    return -1;
}

/* Parse a column's name into `*role`. Returns NULL on success, or else why it has no role. */
static const char *read_role(sheaf_str name, sheaf_arena *arena, import_role *role)
{
    static const char unknown[] = "is not imported, since sheaf does not know it";
    *role = (import_role){.role = plain_role(name)};
    if (role->role >= 0)
        return NULL;
    if (!take_language(&name, arena, &role->language))
        return "is not imported, since what stands in its brackets is no language tag";
    bool has_prefix = take_prefix(&name);
    size_t dot = has_prefix ? sheaf_str_find(name, ".") : name.size;
    role->role = sheaf_dc_index((sheaf_str){name.at, dot}, &role->is_qualified);
    /* Without a Dublin Core prefix, a name such as "created" or "extent" may mean anything. */
    if (role->role < 0 || (role->is_qualified && !has_prefix))
        return unknown;
    if (sheaf_str_is_nocase(name, "description.provenance"))
        return "is not imported, since DSpace keeps submitters' e-mail addresses in it";
    char *qualifier = sheaf_arena_copy(arena, sheaf_str_from(name, dot));
    sheaf_to_lower(qualifier);
    if (*qualifier && sheaf_among(qualifier, ".email .orcid .affiliation"))
        return "is not imported, since it says something of a person, and not of the item";
    if (sheaf_str_is_nocase(name, "contributor.author"))
        role->role = sheaf_dc_index(sheaf_str_of("creator"), &role->is_qualified);
    else
        role->is_qualified |= dot < name.size;
    return NULL;
}

sheaf_status sheaf_column_alias_check(sheaf_column_alias alias, sheaf_error *error)
{
    sheaf_arena arena = {0};
    import_role role;
    bool is_known = !*alias.as || !read_role(sheaf_str_of(alias.as), &arena, &role);
    sheaf_arena_free(&arena);
    return is_known
               ? SHEAF_OK
               : sheaf_fail(
                     error, SHEAF_USAGE,
                     "\"%s\" is none of id, set, parent, file and Dublin Core's 15 names, such as title and creator",
                     alias.as);
}

/*
 * Append a column's name in a form for comparing. A name may be broken over lines, and its accents
 * may be composed or decomposed.
 */
static void put_folded(sheaf_buf *out, sheaf_str name)
{
    for (sheaf_str word; sheaf_str_word(&name, &word); sheaf_buf_char(out, ' '))
        sheaf_fold(out, word);
}

static bool is_same_name(sheaf_str a, sheaf_str b)
{
    sheaf_buf x = {0};
    sheaf_buf y = {0};
    put_folded(&x, a);
    put_folded(&y, b);
    bool is_same = sheaf_str_equal(sheaf_buf_str(&x), sheaf_buf_str(&y));
    sheaf_buf_free(&x);
    sheaf_buf_free(&y);
    return is_same;
}

import_column sheaf_import_column_named(const sheaf_import_options *options, sheaf_str name,
                                        sheaf_arena *arena)
{
    import_role *roles = sheaf_arena_alloc(arena, (options->alias_count + 1) * sizeof *roles);
    import_column column = {.roles = roles};
    bool is_mapped = false;
    name = sheaf_utf8_trim(name);
    for (sheaf_column_alias *alias = options->aliases;
         alias && alias < options->aliases + options->alias_count; alias++) {
        if (!is_same_name(name, sheaf_str_of(alias->column)))
            continue;
        is_mapped = alias->was_used = true;
        column.count +=
            *alias->as && !read_role(sheaf_str_of(alias->as), arena, &roles[column.count]);
    }
    if (!is_mapped) {
        column.warning = read_role(name, arena, roles);
        column.count = !column.warning;
    }
    return column;
}
