/*
 * Worker threads are started on demand. A fixed number could all be tied up, because Apache passes
 * a response on only as fast as its client reads, and both Apache and nginx keep idle connections
 * open.
 *
 * libfcgi speaks the protocol, but connections are accepted here, because libfcgi's own loop cannot
 * be stopped between two requests without a race.
 */
#include "provider/fronts/fastcgi.h"

#include "base/date.h"
#include "provider/fronts/gateway.h"
#include "xml/parser.h"

#include <errno.h>
#include <fastcgi.h>
#include <fcgiapp.h>
#include <fcntl.h>
#include <malloc.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <unistd.h>

enum {
    MOST_WORKERS = 1024,
    IDLE_SECONDS = 300, /* longer than web servers wait, so that they close first */
    LAST_REQUEST_WAIT_MS = 1000,
    RECORD_BYTES = FCGI_MAX_LENGTH - 7 /* the largest record that needs no padding */
};

typedef struct {
    int listener;
    const char *const *hints;
    int stop[2]; /* a pipe, which is closed to tell the workers to stop */
    sheaf_provider_pool providers;
    pthread_mutex_t accept_lock; /* held by the one worker that waits for a connection */
    pthread_t workers[MOST_WORKERS];
    size_t worker_count;
    _Atomic size_t free_count;
    _Atomic int64_t trimmed_at; /* the second in which memory was last trimmed */
} front;

static const char *get_variable(void *context, const char *name)
{
    return FCGX_GetParam(name, ((FCGX_Request *)context)->envp);
}

static size_t read_body(void *context, char *room, size_t size)
{
    return (size_t)FCGX_GetStr(room, (int)size, ((FCGX_Request *)context)->in);
}

/*
 * Send one FastCGI record straight to the socket. libfcgi would copy the response through its
 * buffer, and wake the web server for every 8 KiB.
 */
static bool send_record(const FCGX_Request *request, sheaf_str bytes)
{
    FCGI_Header header = {.version = FCGI_VERSION_1,
                          .type = FCGI_STDOUT,
                          .requestIdB1 = (unsigned char)(request->requestId >> 8),
                          .requestIdB0 = (unsigned char)request->requestId,
                          .contentLengthB1 = (unsigned char)(bytes.size >> 8),
                          .contentLengthB0 = (unsigned char)bytes.size};
    struct iovec parts[] = {{&header, sizeof header}, {(char *)bytes.at, bytes.size}};
    /* The socket is blocking, so a short write means that it has timed out. */
    return writev(request->ipcFd, parts, 2) == (ssize_t)(sizeof header + bytes.size);
}

static bool write_response(void *context, sheaf_str bytes)
{
    const FCGX_Request *request = context;
    if (bytes.size >= RECORD_BYTES && FCGX_FFlush(request->out) < 0)
        return false;
    for (; bytes.size >= RECORD_BYTES; bytes = sheaf_str_from(bytes, RECORD_BYTES))
        if (!send_record(request, (sheaf_str){bytes.at, RECORD_BYTES}))
            return false;
    return FCGX_PutStr(bytes.at, (int)bytes.size, request->out) >= 0;
}

static void write_log(void *context, const char *line)
{
    FCGX_Stream *log = ((FCGX_Request *)context)->err;
    FCGX_PutS(line, log);
    FCGX_FFlush(log);
}

/*
 * Wait for a request, and tell whether to serve it. Once the server is stopping, a connection gets
 * at most one more request: one that has already arrived or, on a new connection, one that arrives
 * within LAST_REQUEST_WAIT_MS.
 */
static bool await_request(const front *f, int connection, bool is_first, bool *has_seen_stop)
{
    struct pollfd watched[] = {{connection, POLLIN, 0}, {f->stop[0], POLLIN, 0}};
    if (poll(watched, 2, IDLE_SECONDS * 1000) <= 0)
        return false;
    if (!watched[1].revents)
        return true;
    bool had_seen_stop = *has_seen_stop;
    *has_seen_stop = true;
    return !had_seen_stop && poll(watched, 1, is_first ? LAST_REQUEST_WAIT_MS : 0) > 0;
}

static void serve_connection(front *f, int connection)
{
    const struct timeval timeout = {.tv_sec = IDLE_SECONDS};
    setsockopt(connection, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof timeout);
    setsockopt(connection, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof timeout);
    setsockopt(connection, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));

    /*
     * Present the socket to libfcgi as a kept-alive connection. With no listener (-1), libfcgi
     * cannot accept another when this one ends.
     */
    FCGX_Request request;
    FCGX_InitRequest(&request, -1, FCGI_FAIL_ACCEPT_ON_INTR);
    request.ipcFd = connection;
    request.keepConnection = 1;
    const sheaf_gateway gateway = {&request,       get_variable, read_body,
                                   write_response, write_log,    f->hints};
    for (bool is_first = true, has_seen_stop = false;
         request.ipcFd >= 0 && await_request(f, connection, is_first, &has_seen_stop) &&
         FCGX_Accept_r(&request) >= 0;
         is_first = false) {
        if (!sheaf_gateway_serve(&gateway, &f->providers)) {
            /*
             * Disconnect before the request is properly ended, so that the web server sees a
             * failure.
             */
            FCGX_FFlush(request.out);
            shutdown(connection, SHUT_RDWR);
        }
        FCGX_Finish_r(&request);
    }
    if (request.ipcFd >= 0)
        close(request.ipcFd);
}

/* Wait for a connection, and accept it. Returns -1 once the server is stopping. */
static int await_connection(const front *f)
{
    for (;;) {
        struct pollfd watched[] = {{f->listener, POLLIN, 0}, {f->stop[0], POLLIN, 0}};
        if (poll(watched, 2, -1) > 0 && watched[1].revents)
            return -1;
        int connection = accept4(f->listener, NULL, NULL, SOCK_CLOEXEC);
        if (connection >= 0)
            return connection;
        if (errno != EAGAIN) /* EAGAIN means that another process took the connection */
            sheaf_sleep(0.05);
    }
}

static void *run_worker(void *context);

/*
 * Start a worker. The caller must hold `accept_lock`. If this fails, new connections wait for the
 * existing workers.
 */
static void add_worker(front *f)
{
    if (f->worker_count == MOST_WORKERS ||
        (errno = pthread_create(&f->workers[f->worker_count], NULL, run_worker, f)))
        return;
    f->worker_count++;
    f->free_count++;
}

/*
 * Give free memory back to the system, at most once a second. Providers move between threads, so
 * otherwise every thread's heap would grow large enough for each of them in turn.
 */
static void return_free_memory(front *f)
{
#ifdef __GLIBC__
    int64_t now = (int64_t)sheaf_seconds();
    if (atomic_exchange(&f->trimmed_at, now) != now)
        malloc_trim(0);
#else
    (void)f;
#endif
}

static void *run_worker(void *context)
{
    front *f = context;
    for (;;) {
        pthread_mutex_lock(&f->accept_lock);
        int connection = await_connection(f);
        if (connection >= 0 && --f->free_count == 0)
            add_worker(f);
        pthread_mutex_unlock(&f->accept_lock);
        if (connection < 0)
            return NULL;
        serve_connection(f, connection);
        f->free_count++;
        return_free_memory(f);
    }
}

static size_t count_workers(front *f)
{
    pthread_mutex_lock(&f->accept_lock);
    size_t count = f->worker_count;
    pthread_mutex_unlock(&f->accept_lock);
    return count;
}

/* Raise the limit on open files: every busy worker has a socket and the store's files open. */
static void allow_more_files(void)
{
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return;
    files.rlim_cur = files.rlim_max;
    setrlimit(RLIMIT_NOFILE, &files);
}

/*
 * Limit malloc() to two heaps. With only one, the two threads that write a page would wait for each
 * other in malloc().
 */
static void limit_heaps(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 2);
#endif
}

sheaf_status sheaf_fastcgi_serve(int listener, const char *const *hints, sheaf_error *error)
{
    /* Block these signals before any thread starts, so that they never interrupt a request. */
    sigset_t stop;
    sigemptyset(&stop);
    sigaddset(&stop, SIGTERM);
    sigaddset(&stop, SIGINT);
    sigaddset(&stop, SIGUSR1); /* FastCGI's conventional signal to shut down */
    pthread_sigmask(SIG_BLOCK, &stop, NULL);
    signal(SIGPIPE, SIG_IGN);
    allow_more_files();
    limit_heaps();
    sheaf_xml_init();

    front f = {.listener = listener,
               .hints = hints,
               .providers = SHEAF_PROVIDER_POOL,
               .accept_lock = PTHREAD_MUTEX_INITIALIZER};
    pthread_mutex_lock(&f.accept_lock);
    if (FCGX_Init() == 0 && pipe2(f.stop, O_CLOEXEC) == 0 &&
        fcntl(listener, F_SETFL, O_NONBLOCK) == 0)
        add_worker(&f);
    bool has_started = f.worker_count > 0;
    pthread_mutex_unlock(&f.accept_lock);
    if (!has_started)
        return sheaf_fail(error, SHEAF_IO, "cannot start a worker: %s", strerror(errno));

    sigwait(&stop, &(int){0});
    close(f.stop[1]);
    for (size_t i = 0; i < count_workers(&f); i++)
        pthread_join(f.workers[i], NULL);
    close(f.stop[0]);
    sheaf_provider_pool_free(&f.providers);
    return SHEAF_OK;
}
