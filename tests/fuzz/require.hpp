// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdio>
#include <cstdlib>

/// An assertion that no build flag turns off. libFuzzer saves the input that broke it.
#define REQUIRE(condition) ((condition) ? void() : fuzz_broken(__FILE__, __LINE__, #condition))

[[noreturn]] inline void fuzz_broken(const char* file, int line, const char* condition) {
    std::fprintf(stderr, "%s:%d: broken: %s\n", file, line, condition);
    std::abort();
}
