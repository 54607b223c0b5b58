/* The ways in which the process can end before its time: a signal, a crash, exhausted memory, or a
   library's call of exit(). None leaves a temporary file, or a status that reads as a verdict. */
#ifndef SAFEMAP_BASE_ENDING_H
#define SAFEMAP_BASE_ENDING_H

/* `restore` runs on each of them, on any thread, and must be safe in a signal handler. */
void ending_prepare(int trouble_status, void (*restore)(void));
/* Ends as the signal would have, had it not been caught. */
_Noreturn void ending_by_signal(int number);
/* The last call before main returns. */
void ending_as_planned(void);

#endif
