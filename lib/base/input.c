#include "base/input.h"

#include "base/file.h"

#include <errno.h>
#include <sys/stat.h>

enum {
    CHUNK_SIZE = 1 << 16
};

static sheaf_status cannot_read(const sheaf_input *input, sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_IO, "%s: cannot read: %s", input->name, strerror(errno));
}

sheaf_status sheaf_input_adopt(sheaf_input *input, FILE *copy, sheaf_status status,
                               sheaf_error *error)
{
    if (!status && (ferror(copy) || fflush(copy) != 0))
        status = sheaf_fail(error, SHEAF_IO, "%s: cannot copy it to a temporary file: %s",
                            input->name, strerror(errno));
    if (status && copy)
        fclose(copy);
    if (status)
        return status;
    sheaf_input_close(input);
    input->file = copy;
    sheaf_input_rewind(input);
    return SHEAF_OK;
}

static sheaf_status spool(sheaf_input *input, FILE *stream, sheaf_error *error)
{
    FILE *copy = NULL;
    sheaf_status status = sheaf_temp_open(&copy, error);
    char chunk[CHUNK_SIZE];
    for (size_t size; !status && (size = fread(chunk, 1, sizeof chunk, stream));)
        if (fwrite(chunk, 1, size, copy) != size)
            break;
    return sheaf_input_adopt(input, copy, ferror(stream) ? cannot_read(input, error) : status,
                             error);
}

sheaf_status sheaf_input_open(sheaf_input *input, const char *path, sheaf_error *error)
{
    bool standard = sheaf_equal(path, "-");
    *input = (sheaf_input){.name = standard ? "standard input" : path};
    FILE *stream = standard ? stdin : fopen(path, "rbe");
    if (!stream)
        return cannot_read(input, error);
    struct stat about;
    if (!standard && fstat(fileno(stream), &about) == 0 && S_ISREG(about.st_mode)) {
        input->file = stream;
        return SHEAF_OK;
    }
    sheaf_status status = spool(input, stream, error);
    if (!standard)
        fclose(stream);
    return status;
}

void sheaf_input_close(sheaf_input *input)
{
    if (input->file)
        fclose(input->file);
    input->file = NULL;
}

void sheaf_input_rewind(sheaf_input *input)
{
    if (input->file)
        rewind(input->file);
    input->offset = 0;
    input->line = 0;
}

size_t sheaf_input_size(sheaf_input *input)
{
    struct stat about;
    sheaf_input_rewind(input);
    if (!input->file)
        return input->bytes.size;
    return fstat(fileno(input->file), &about) == 0 ? (size_t)about.st_size : 0;
}

sheaf_status sheaf_input_read(sheaf_input *input, char *room, size_t *size, sheaf_error *error)
{
    if (input->file) {
        *size = fread(room, 1, *size, input->file);
    } else {
        if (*size > input->bytes.size - input->offset)
            *size = input->bytes.size - input->offset;
        if (*size)
            memcpy(room, input->bytes.at + input->offset, *size);
    }
    input->offset += *size;
    return input->file && ferror(input->file) ? cannot_read(input, error) : SHEAF_OK;
}

sheaf_status sheaf_input_head(sheaf_input *input, size_t size, sheaf_buf *head, sheaf_error *error)
{
    sheaf_status status = SHEAF_OK;
    sheaf_buf_clear(head);
    sheaf_input_rewind(input);
    for (size_t got = 1; got && !status && head->size < size;) {
        got = size - head->size < CHUNK_SIZE ? size - head->size : CHUNK_SIZE;
        status = sheaf_input_read(input, sheaf_buf_room(head, got), &got, error);
        sheaf_buf_cut(head, head->size + got);
    }
    sheaf_input_rewind(input);
    return status;
}

sheaf_status sheaf_input_tail(sheaf_input *input, size_t size, sheaf_buf *tail, sheaf_error *error)
{
    size_t whole = sheaf_input_size(input);
    size_t start = whole > size ? whole - size : 0;
    if (input->file && fseeko(input->file, (off_t)start, SEEK_SET) != 0)
        return cannot_read(input, error);
    input->offset = start;
    sheaf_buf_clear(tail);
    sheaf_status status = sheaf_input_read(input, sheaf_buf_room(tail, size), &size, error);
    sheaf_buf_cut(tail, size);
    sheaf_input_rewind(input);
    return status;
}

sheaf_status sheaf_input_locate_error(const sheaf_input *input, sheaf_status status,
                                      sheaf_error *error)
{
    if (status != SHEAF_BAD_INPUT && status != SHEAF_LIMIT && status != SHEAF_CLASH)
        return status;
    if (input->line)
        sheaf_error_prefix(error, "%s:%ld: ", input->name, input->line);
    else
        sheaf_error_prefix(error, "%s: ", input->name);
    return status;
}
