/* Loaded before glibc, it stands for a machine that is short of threads or memory.

   MOST_THREADS=N       refuses to start more than N threads
   REFUSED_BLOCK=N      refuses the Nth block of memory that a library asks for
   MOCK_PROC=FOLDER     reads the files of /proc/self from there
   SCARCITY_REPORT=FILE gets the numbers of threads and of such blocks that were asked for */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

void *__libc_malloc(size_t bytes);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t bytes);

static atomic_long threads, blocks;
static long refused_block;
static void *program;

static void *object_of(const void *address) {
    struct dl_find_object found;
    return _dl_find_object((void *)address, &found) == 0 ? found.dlfo_map_start : NULL;
}

static long number_of(const char *name, long otherwise) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : otherwise;
}

__attribute__((constructor)) static void begin(void) {
    refused_block = number_of("REFUSED_BLOCK", 0);
    program = object_of((void *)getauxval(AT_ENTRY)); /* NOLINT(performance-no-int-to-ptr) */
}

__attribute__((destructor)) static void report(void) {
    long asked = blocks;
    const char *path = getenv("SCARCITY_REPORT");
    FILE *file = path ? fopen(path, "w") : NULL;
    if (file) {
        fprintf(file, "%ld %ld\n", (long)threads, asked);
        fclose(file);
    }
}

static bool refuses(const void *caller) {
    if (!program || object_of(caller) == program || ++blocks != refused_block)
        return false;
    errno = ENOMEM;
    return true;
}

void *malloc(size_t size) {
    return refuses(__builtin_return_address(0)) ? NULL : __libc_malloc(size);
}

void *calloc(size_t nmemb, size_t size) {
    return refuses(__builtin_return_address(0)) ? NULL : __libc_calloc(nmemb, size);
}

void *realloc(void *ptr, size_t size) {
    return refuses(__builtin_return_address(0)) ? NULL : __libc_realloc(ptr, size);
}

int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *context) {
    __typeof__(pthread_create) *usual = NULL;
    *(void **)&usual = dlsym(RTLD_NEXT, "pthread_create");
    long most = number_of("MOST_THREADS", -1);
    return ++threads > most && most >= 0 ? EAGAIN : usual(thread, attributes, run, context);
}

FILE *fopen64(const char *path, const char *mode) {
    __typeof__(fopen64) *usual = NULL;
    *(void **)&usual = dlsym(RTLD_NEXT, "fopen64");
    const char *folder = getenv("MOCK_PROC"), *self = "/proc/self/";
    char mocked[4096];
    if (!folder || strncmp(path, self, strlen(self)) != 0)
        return usual(path, mode);
    snprintf(mocked, sizeof mocked, "%s/%s", folder, path + strlen(self));
    return usual(mocked, mode);
}
