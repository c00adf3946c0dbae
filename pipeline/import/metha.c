#include "pipeline/import/metha.h"

#include "base/iri.h"
#include "oai/protocol.h"

static char *decode(sheaf_str name, sheaf_arena *arena)
{
    static const char digits[] = SHEAF_ALNUM "-_";
    char *text = sheaf_arena_alloc(arena, name.size + 1);
    size_t size = 0;
    unsigned bits = 0;
    for (size_t i = 0, held = 0; i < name.size && name.at[i] != '='; i++) {
        if (!sheaf_one_of(name.at[i], digits))
            return NULL;
        bits = bits << 6 | (unsigned)(strchr(digits, name.at[i]) - digits);
        held += 6;
        if (held >= 8) {
            held -= 8;
            text[size++] = (char)(bits >> held);
        }
    }
    return text;
}

bool sheaf_import_read_metha_name(sheaf_str name, sheaf_arena *arena, import_metha_folder *folder)
{
    char *set = decode(name, arena);
    char *prefix = set ? strchr(set, '#') : NULL;
    char *url = prefix ? strchr(prefix + 1, '#') : NULL;
    if (!url)
        return false;
    *prefix++ = *url++ = '\0';
    *folder =
        (import_metha_folder){*set ? set : NULL, prefix, sheaf_iri_without_credentials(arena, url)};
    return sheaf_oai_is_prefix(prefix) && sheaf_iri_is_web(url) && sheaf_iri_is_valid(url);
}

bool sheaf_import_is_metha_draft(const char *name)
{
    return strstr(name, "-tmp-") != NULL;
}
