#include "safemap/base/numerals.h"

#include "safemap/base/max_sizes.h"

#include <pthread.h>
#include <stdatomic.h>

_Static_assert((int)MAX_STATES <= (int)NUMERAL_COUNT, "every state's number has a numeral");

enum { BATCH = 512 };

typedef char Numeral[NUMERAL_DIGITS + 1];

/* They are written a batch at a time, so only those in use take memory. */
static _Atomic(Numeral *) batches[NUMERAL_COUNT / BATCH];
static pthread_mutex_t writing = PTHREAD_MUTEX_INITIALIZER;

static void write_numeral(Numeral text, int value) {
    int length = 1;
    for (int power = 10; power <= value; power *= 10)
        length++;
    for (int rest = value; length > 0; rest /= 10)
        text[--length] = (char)('0' + rest % 10);
}

static Numeral *write_batch(int batch) {
    pthread_mutex_lock(&writing);
    Numeral *texts = batches[batch];
    if (!texts) {
        texts = NEW(Numeral, BATCH);
        for (int i = 0; i < BATCH; i++)
            write_numeral(texts[i], batch * BATCH + i);
        batches[batch] = texts;
    }
    pthread_mutex_unlock(&writing);
    return texts;
}

const char *numeral_text(int value) {
    Numeral *texts = atomic_load_explicit(&batches[value / BATCH], memory_order_acquire);
    return (texts ? texts : write_batch(value / BATCH))[value % BATCH];
}
