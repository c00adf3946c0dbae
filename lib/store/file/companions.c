#include "store/file/companions.h"

#include "store/internal.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

const char *sheaf_store_companion(const sheaf_store *store, const char *ending, sheaf_arena *arena)
{
    return sheaf_arena_join(arena, sqlite3_db_filename(store->db.sqlite, "main"), ending);
}

int sheaf_store_open_companion(const sheaf_store *store, const char *path)
{
    struct stat model;
    int fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW);
    if (fd >= 0 || errno != ENOENT || sqlite3_db_readonly(store->db.sqlite, "main") ||
        stat(store->db.path, &model) != 0)
        return fd;
    fd = open(path, O_RDWR | O_CLOEXEC | O_NOFOLLOW | O_CREAT, 0600);
    if (fd >= 0 && fchown(fd, model.st_uid, model.st_gid) != 0)
        (void)!fchown(fd, (uid_t)-1, model.st_gid);
    if (fd >= 0)
        fchmod(fd, model.st_mode & 0666);
    return fd;
}
