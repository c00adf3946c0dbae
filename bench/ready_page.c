/* The least that a FastCGI provider can do: answer every request with the file that it is given. */
#include <fcgiapp.h>
#include <pthread.h>
#include <stdio.h>

/* nginx keeps up to eight connections open, and each holds a thread. */
enum {
    THREADS = 12
};

static char body[16 << 20];
static int size;

static void *serve(void *unused)
{
    FCGX_Request request;
    FCGX_InitRequest(&request, 0, 0);
    while (FCGX_Accept_r(&request) >= 0) {
        FCGX_FPrintF(request.out,
                     "Content-Type: text/xml; charset=utf-8\r\nContent-Length: %d\r\n\r\n", size);
        FCGX_PutStr(body, size, request.out);
    }
    return unused;
}

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "rb") : NULL;
    if (!file)
        return 1;
    size = (int)fread(body, 1, sizeof body, file);
    fclose(file);
    FCGX_Init();
    for (int i = 1; i < THREADS; i++)
        pthread_create(&(pthread_t){0}, NULL, serve, NULL);
    serve(NULL);
    return 0;
}
