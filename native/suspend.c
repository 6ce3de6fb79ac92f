// To collect garbage, .NET 10 signals each running thread every 0.1 ms until it has stopped. The signals queue, so a thread that
// gets little of a busy processor does nothing but handle them, and the process hangs (dotnet/runtime issue 121623).
// The linker sends the runtime's pthread_kill here, which lets a thread run between one signal and the next.
#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <stdlib.h>
#include <time.h>

// Of the thread's own CPU time. It is more than the handler takes, even under emulation.
#define LEAST_RUN_NS 2000000

// A prime, so that threads started one after another get slots of their own.
#define SLOTS 1021

int __real_pthread_kill(pthread_t thread, int signal);

int __wrap_pthread_kill(pthread_t thread, int signal)
{
    // Only one thread at a time suspends the others.
    static int64_t signalled_at[SLOTS];
    clockid_t clock;
    struct timespec used;
    if (signal == SIGRTMIN && pthread_getcpuclockid(thread, &clock) == 0 && clock_gettime(clock, &used) == 0) {
        int64_t now = used.tv_sec * INT64_C(1000000000) + used.tv_nsec, *last = &signalled_at[(unsigned)clock % SLOTS];
        // The runtime takes this for a full queue, and tries again.
        if (llabs(now - *last) < LEAST_RUN_NS)
            return EAGAIN;
        *last = now;
    }
    return __real_pthread_kill(thread, signal);
}
