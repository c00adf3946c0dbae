/* Looking up ISO 639 language codes in the files of the iso-codes package. */
#include "base/fold.h"
#include "base/json.h"
#include "pipeline/derive/values.h"

static void add(sheaf_languages *l, sheaf_str name, struct sheaf_language language,
                sheaf_buf *folded)
{
    bool is_new;
    sheaf_buf_clear(folded);
    sheaf_fold(folded, sheaf_str_trim(name));
    sheaf_table_add(&l->names, sheaf_buf_str(folded), &is_new);
    if (is_new)
        sheaf_vec_push(&l->by_name, language);
}

/*
 * Add the codes and names that each entry has under `keys`. If a name repeats, the first one wins.
 * Names of three letters or fewer are skipped, since they would be mistaken for codes.
 */
static void add_all(sheaf_languages *l, const json_t *entries, const char *keys, bool are_groups)
{
    sheaf_buf folded = {0};
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        const char *code = sheaf_json_string(entry, "alpha_3");
        if (!code || strlen(code) != 3)
            continue;
        uint32_t known = sheaf_table_find(&l->names, sheaf_str_of(code));
        struct sheaf_language language =
            known ? l->by_name.at[known - 1]
                  : (struct sheaf_language){{code[0], code[1], code[2]}, are_groups};
        const char *key;
        json_t *value;
        json_object_foreach ((json_t *)entry, key, value) {
            sheaf_str names = sheaf_str_of(
                json_is_string(value) && sheaf_among(key, keys) ? json_string_value(value) : "");
            for (sheaf_str name; sheaf_str_split(&names, ";", &name);)
                if (name.size > (strstr(key, "name") ? 3 : 0))
                    add(l, name, language, &folded);
        }
    }
    sheaf_buf_free(&folded);
}

static sheaf_status load(sheaf_languages *l, sheaf_error *error)
{
    json_error_t fault;
    json_t *part_3 = json_load_file(ISO_CODES_DIR "/iso_639-3.json", 0, &fault);
    json_t *part_2 = part_3 ? json_load_file(ISO_CODES_DIR "/iso_639-2.json", 0, &fault) : NULL;
    if (part_2) {
        add_all(l, json_object_get(part_3, "639-3"), "alpha_2 alpha_3 bibliographic", false);
        add_all(l, json_object_get(part_2, "639-2"),
                "alpha_2 alpha_3 bibliographic name common_name", true);
        add_all(l, json_object_get(part_3, "639-3"), "name inverted_name common_name", false);
    }
    sheaf_status status =
        part_2 ? SHEAF_OK
               : sheaf_fail(error, SHEAF_IO,
                            "the step \"languages\" needs the package iso-codes: %s", fault.text);
    json_decref(part_3);
    json_decref(part_2);
    return status;
}

/*
 * Return the length of the language part of a tag such as "en-GB", "pt_BR" or "zh-Hans". For any
 * other text, return its whole length.
 */
static size_t primary_subtag(const char *tag)
{
    size_t size = strspn(tag, SHEAF_LETTERS);
    size_t next = sheaf_one_of(tag[size], "-_") ? strspn(tag + size + 1, SHEAF_LETTERS) : 0;
    return size == 2 && (next == 2 || next == 4) && sheaf_made_of(tag, SHEAF_ALNUM "-_")
               ? size
               : strlen(tag);
}

sheaf_status sheaf_language_of(sheaf_languages *languages, const char *text,
                               const struct sheaf_language **language, sheaf_error *error)
{
    sheaf_status status = languages->by_name.count ? SHEAF_OK : load(languages, error);
    sheaf_buf folded = {0};
    sheaf_fold(&folded, sheaf_str_trim(sheaf_str_of(text)));
    sheaf_buf_cut(&folded, primary_subtag(sheaf_buf_text(&folded)));
    uint32_t number = sheaf_table_find(&languages->names, sheaf_buf_str(&folded));
    *language = number ? &languages->by_name.at[number - 1] : NULL;
    sheaf_buf_free(&folded);
    return status;
}

void sheaf_languages_free(sheaf_languages *languages)
{
    sheaf_table_free(&languages->names);
    sheaf_vec_free(&languages->by_name);
}
