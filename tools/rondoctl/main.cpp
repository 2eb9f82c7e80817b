// SPDX-License-Identifier: GPL-2.0
// rondoctl's entry point.
#include <iostream>

#include "rondoctl/rondoctl.hpp"

int main(int argc, char** argv) {
    return rondo::run_rondoctl({argv + 1, argv + argc}, {.out = std::cout, .err = std::cerr});
}
