#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *temp_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

int sheaf_temp_descriptor(void)
{
    char path[PATH_MAX];
    if ((size_t)snprintf(path, sizeof path, "%s/sheaf.XXXXXX", temp_folder()) >= sizeof path) {
        errno = ENAMETOOLONG;
        return -1;
    }
    int fd = mkostemp(path, O_CLOEXEC);
    if (fd >= 0)
        unlink(path);
    return fd;
}

sheaf_status sheaf_temp_open(FILE **file, sheaf_error *error)
{
    int fd = sheaf_temp_descriptor();
    if (fd < 0)
        return sheaf_fail(error, SHEAF_IO, "%s: cannot make a temporary file: %s", temp_folder(),
                          strerror(errno));
    *file = fdopen(fd, "w+b");
    if (!*file)
        sheaf_out_of_memory();
    return SHEAF_OK;
}

static sheaf_status cannot_write(const sheaf_output *output, sheaf_error *error)
{
    return sheaf_fail(error, SHEAF_IO, "%s: cannot write: %s", output->name, strerror(errno));
}

/* Create a new file beside the target, with the permissions of the file that it will replace. */
static void open_draft(sheaf_output *output, const struct stat *old)
{
    output->target = old ? realpath(output->name, NULL) : NULL;
    if (!output->target)
        output->target = sheaf_strdup(output->name);
    sheaf_buf path = {0};
    for (int attempt = 0; !output->file && attempt < 100; attempt++) {
        sheaf_buf_clear(&path);
        sheaf_buf_format(&path, "%s.%ld-%d.part", output->target, (long)getpid(), attempt);
        output->file = fopen(sheaf_buf_text(&path), "wbxe");
        if (!output->file && errno != EEXIST)
            break;
    }
    if (output->file)
        output->draft = sheaf_strdup(sheaf_buf_text(&path));
    if (output->file && old)
        fchmod(fileno(output->file), old->st_mode & 0777);
    sheaf_buf_free(&path);
}

sheaf_status sheaf_output_open(sheaf_output *output, const char *path, sheaf_error *error)
{
    if (!path || sheaf_equal(path, "-")) {
        *output = (sheaf_output){.name = "standard output", .file = stdout};
        return SHEAF_OK;
    }
    *output = (sheaf_output){.name = path};
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        output->file = fopen(path, "wbe");
    else
        open_draft(output, exists ? &old : NULL);
    if (output->file)
        return SHEAF_OK;
    sheaf_status status = cannot_write(output, error);
    free(output->target);
    return status;
}

static bool write_pending(sheaf_output *output, bool is_last)
{
    if (output->compressor)
        sheaf_compress_piece(output->compressor, &output->pending, is_last);
    sheaf_str bytes = sheaf_buf_str(&output->pending);
    bool written = fwrite(bytes.at, 1, bytes.size, output->file) == bytes.size;
    sheaf_buf_clear(&output->pending);
    return written;
}

sheaf_status sheaf_output_drain(sheaf_output *output, sheaf_error *error)
{
    if (output->pending.size < (64 << 10) || write_pending(output, false))
        return SHEAF_OK;
    return cannot_write(output, error);
}

/* Sync the folder so that a rename survives a power cut, if the file system allows it. */
static void sync_folder_of(char *path)
{
    int fd = open(dirname(path), O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return;
    fsync(fd);
    close(fd);
}

sheaf_status sheaf_output_close(sheaf_output *output, sheaf_status status, sheaf_error *error)
{
    if (!status && (!write_pending(output, true) || fflush(output->file) != 0 ||
                    (output->draft && fsync(fileno(output->file)) != 0)))
        status = cannot_write(output, error);
    if (output->file != stdout && fclose(output->file) != 0 && !status)
        status = cannot_write(output, error);
    if (output->draft && !status && rename(output->draft, output->target) != 0)
        status = cannot_write(output, error);
    if (output->draft && status)
        unlink(output->draft);
    else if (output->draft)
        sync_folder_of(output->draft);
    free(output->target);
    free(output->draft);
    sheaf_buf_free(&output->pending);
    sheaf_compressor_free(output->compressor);
    return status;
}
