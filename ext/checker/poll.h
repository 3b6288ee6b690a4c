// Lets Python poll the checker.
#pragma once

#include "dry_run.h"

// `poll` returns -1 once it has raised. Cython then lets that exception pass in place of this one.
inline void connect(checker::Pulse& pulse, int (*poll)(void*, const std::string&), void* owner) {
    pulse.poll = [=](const std::string& place) {
        if (poll(owner, place) < 0) throw std::exception();
    };
}
