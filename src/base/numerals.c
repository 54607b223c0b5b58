#include "safemap/base/numerals.h"

#include "safemap/base/max_sizes.h"

#include <pthread.h>
#include <stdatomic.h>

_Static_assert((int)MAX_STATES <= (int)NUMERAL_COUNT, "every state's number has a numeral");

enum { BATCH = 512 };

/* They are written a batch at a time, so only those in use take memory. */
static char texts[NUMERAL_COUNT][NUMERAL_DIGITS + 1];
static atomic_bool written[NUMERAL_COUNT / BATCH];
static pthread_mutex_t writing = PTHREAD_MUTEX_INITIALIZER;

static void write_numeral(int value) {
    int length = 1;
    for (int power = 10; power <= value; power *= 10)
        length++;
    for (int rest = value; length > 0; rest /= 10)
        texts[value][--length] = (char)('0' + rest % 10);
}

static void write_batch(int batch) {
    pthread_mutex_lock(&writing);
    if (!written[batch])
        for (int value = batch * BATCH; value < (batch + 1) * BATCH; value++)
            write_numeral(value);
    written[batch] = true;
    pthread_mutex_unlock(&writing);
}

const char *numeral_text(int value) {
    if (!atomic_load_explicit(&written[value / BATCH], memory_order_acquire))
        write_batch(value / BATCH);
    return texts[value];
}
