/* The doubts and warnings that stand under some settings. */
#include "safemap/base/number.h"
#include "safemap/system/system.h"

ConcernSet system_concerns(const System *system, const Settings *settings) {
    if (settings->source != FROM_LOGS)
        return 0;
    Accounts accounts = system_accounts(system, settings);
    ConcernSet concerns = signs_concerns(&system->signs);
    if (accounts.failures == 0 && system->model.unsafe.count)
        concerns |= concern_bit(DOUBT_NO_FAILURES);
    if (accounts.dropped)
        concerns |= concern_bit(DOUBT_DROPPED_STEPS);
    return concerns & ~settings->accepted;
}

void system_explain_concern(const System *system, const Settings *settings, Concern concern,
                            const char *label, Strings *lines) {
    double dropped = (double)system_accounts(system, settings).dropped;
    if (concern == DOUBT_NO_FAILURES)
        strings_addf(lines,
                     "%sno used sample enters an unsafe state; its name may be misspelt, or the "
                     "last state of each episode not logged",
                     label);
    if (concern == DOUBT_DROPPED_STEPS && dropped > 0)
        strings_addf(lines,
                     "%ssteps out of living states were lost at %s row%s, to incomplete rows, "
                     "skipped rows or gaps; they may be the failures",
                     label, number_grouped(dropped).text, plural(dropped));
    ARRAY_EACH (sign, system->signs)
        if (sign->concern == concern)
            ARRAY_PUSH(*lines, sign_describe(sign, label));
}
