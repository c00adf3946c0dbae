/*
 * Preloaded into the programs, to make their time go wrong or to kill them.
 *
 * FAULT_CLOCK names a file that holds the seconds to add to the system's clock. FAULT_STAMP_MS
 * holds a transaction open before it takes its datestamp, and FAULT_COMMIT_MS after that, while the
 * commit is on its way to the disk. With FAULT_NO_SLEEP, a thread that sleeps goes on at once, and
 * its monotonic clock jumps ahead instead. With FAULT_KILL_AT_SYNC=N, the program is killed when it
 * waits for the disk for the Nth time. With FAULT_KILL_AT_WRITE=N, it is killed before its Nth
 * write to a database, and if it ends sooner it says how many writes it made.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

static _Thread_local long long skipped_ns;

int nanosleep(const struct timespec *requested_time, struct timespec *remaining)
{
    if (!getenv("FAULT_NO_SLEEP"))
        return (int)syscall(SYS_nanosleep, requested_time, remaining);
    skipped_ns += requested_time->tv_sec * 1000000000LL + requested_time->tv_nsec;
    return 0;
}

static void hold_once(const char *variable)
{
    const char *text = getenv(variable);
    long ms = text ? strtol(text, NULL, 10) : 0;
    if (!ms)
        return;
    unsetenv(variable);
    nanosleep(&(struct timespec){ms / 1000, ms % 1000 * 1000000}, NULL);
}

/* The parameters have the names that the C library gives them. */
int clock_gettime(clockid_t clock_id, struct timespec *tp)
{
    char text[32] = "";
    const char *path = clock_id == CLOCK_REALTIME ? getenv("FAULT_CLOCK") : NULL;
    /* Bare system calls, since a sanitizer asks the time before it is ready for any others. */
    long fd = path ? syscall(SYS_openat, AT_FDCWD, path, O_RDONLY) : -1;
    int result = (int)syscall(SYS_clock_gettime, clock_id, tp);
    if (fd >= 0) {
        syscall(SYS_read, fd, text, sizeof text - 1);
        syscall(SYS_close, fd);
        tp->tv_sec += strtol(text, NULL, 10);
    }
    if (clock_id == CLOCK_MONOTONIC) {
        long long ns = tp->tv_nsec + skipped_ns;
        *tp = (struct timespec){tp->tv_sec + ns / 1000000000, ns % 1000000000};
    }
    return result;
}

int flock(int fd, int operation)
{
    hold_once("FAULT_STAMP_MS");
    return (int)syscall(SYS_flock, fd, operation);
}

int fdatasync(int fildes)
{
    static _Atomic long calls;
    const char *fatal = getenv("FAULT_KILL_AT_SYNC");
    if (fatal && ++calls == strtol(fatal, NULL, 10))
        kill(getpid(), SIGKILL);
    hold_once("FAULT_COMMIT_MS");
    return (int)syscall(SYS_fdatasync, fildes);
}

static _Atomic long writes;

ssize_t pwrite64(int fd, const void *buf, size_t n, off64_t offset)
{
    const char *fatal = getenv("FAULT_KILL_AT_WRITE");
    if (fatal && ++writes == strtol(fatal, NULL, 10))
        raise(SIGKILL);
    return syscall(SYS_pwrite64, fd, buf, n, offset);
}

__attribute__((destructor)) static void report_writes(void)
{
    if (getenv("FAULT_KILL_AT_WRITE"))
        dprintf(STDERR_FILENO, "\n%ld writes\n", (long)writes);
}
