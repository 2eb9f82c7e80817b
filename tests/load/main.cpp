// SPDX-License-Identifier: GPL-2.0
// The test bed's load generator. It runs in the VM, and measures as an outside client would.
#include <iostream>

#include "verbs.hpp"

int main(int argc, char** argv) {
    using namespace rondo;
    const auto declare = [](Command& program) {
        load::add_device(program);
        load::add_cpu(program);
        load::add_files(program);
        load::add_home(program);
        load::add_emudisk(program);
    };
    try {
        Context context{std::cout, std::cerr};
        Command::run(declare, {argv + 1, argv + argc}, context);
    } catch (const std::exception& error) {
        std::cerr << "rondo-load: " << error.what() << "\n";
        return 2;
    }
}
