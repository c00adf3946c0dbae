/* Gives each target the files in FOLDER/NAME, and prints each one's path before it does. */
#include "base/arena.h"
#include "tests/fuzz/targets.h"

#include <glob.h>
#include <stdlib.h>

static void replay(const fuzz_target *target, const char *path)
{
    puts(path);
    fflush(stdout);
    sheaf_input input;
    sheaf_buf text = {0};
    sheaf_error error = {0};
    fuzz_require_ok(sheaf_input_open(&input, path, &error), &error, "the input opens");
    fuzz_require_ok(sheaf_input_head(&input, SIZE_MAX, &text, &error), &error, "the input is read");
    sheaf_input_close(&input);
    /* In a block of just their size, as libFuzzer has them. */
    char *bytes = memcpy(sheaf_alloc(text.size), sheaf_buf_text(&text), text.size);
    target->run((sheaf_str){bytes, text.size});
    free(bytes);
    sheaf_buf_free(&text);
}

int main(int count, char **arguments)
{
    if (count != 2) {
        fputs("Usage: replay FOLDER\n", stderr);
        return 2;
    }
    sheaf_arena arena = {0};
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        const char *pattern = sheaf_arena_format(&arena, "%s/%s/*", arguments[1], target->name);
        glob_t found;
        if (glob(pattern, 0, NULL, &found))
            fuzz_fail("each target has an input", pattern);
        for (size_t i = 0; i < found.gl_pathc; i++)
            replay(target, found.gl_pathv[i]);
        globfree(&found);
    }
    sheaf_arena_free(&arena);
    return 0;
}
