// SPDX-License-Identifier: GPL-2.0
// Prints a comparison's figures or, given targets, its verdicts. The status is 1 if a target is missed.
#include <iostream>

#include "score/targets.hpp"

int main(int argc, char** argv) {
    using namespace rondo::score;
    if (argc < 2 || argc > 3 || argv[1][0] == '-') {
        std::cerr << "usage: rondo-score RESULTS.jsonl [TARGETS.toml]\n";
        return 2;
    }
    try {
        const std::vector<Contest> contests = load_results(argv[1]);
        if (argc == 2) {
            for (const Contest& contest : contests) {
                std::cout << table_of(contest).text() << '\n';
            }
            return 0;
        }
        rondo::Table table(verdict_header());
        bool all_met = true;
        for (const Verdict& verdict : judge(contests, argv[2])) {
            table.add(verdict.row);
            all_met = all_met && verdict.met;
        }
        std::cout << table.text();
        return all_met ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr << "rondo-score: " << error.what() << '\n';
        return 2;
    }
}
