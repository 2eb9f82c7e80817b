// SPDX-License-Identifier: GPL-2.0
#include "writing.hpp"

#include <fcntl.h>

namespace rondo::load {

void create_file(const std::filesystem::path& file, Bytes size) {
    constexpr ssize_t piece = 1 << 20;
    static const char* const zeros = io_buffer(piece);
    const Descriptor out = open_file(file, O_WRONLY | O_CREAT | O_TRUNC | O_DIRECT);
    for (std::uint64_t done = 0; done < size.whole_bytes(); done += piece) {
        require(write(out.get(), zeros, piece) == piece, "write " + file.string());
    }
}

void record(const HomeRun& run, const RecorderGroup& group, Duration duration,
            const std::filesystem::path& stem, Tally& tally, HomeRun::Random& random) {
    const bool synced = group.kind == RecorderGroup::Kind::synced;
    const Bytes size = group.rate * group.period(), piece = kibibytes(64);
    const char* data = io_buffer(piece.whole_bytes());
    Descriptor file;
    unsigned number = 0;
    for (Duration due = group.period() * std::uniform_real_distribution()(random); due < duration;
         due += group.period()) {
        std::this_thread::sleep_until(run.start() + due);
        if (!file || !synced) {
            file = open_file(stem.string() + std::to_string(number++), O_WRONLY | O_CREAT | O_TRUNC);
        }
        for (Bytes left = size; left >= bytes(1); left -= piece) {
            require(write(file.get(), data, std::min(left, piece).whole_bytes()) > 0, "record");
        }
        require(!synced || fdatasync(file.get()) == 0, "sync a recording");
        const Duration took = since(run.start() + due);
        tally.add({took, size.bytes(), took > group.allowance() ? 1U : 0U});
    }
}

double write_flat_out(const HomeRun& run, const NeighbourGroup& group, const Region& area,
                      HomeRun::Random& random) {
    const bool unpacks = group.kind == NeighbourGroup::Kind::unpack;
    const Descriptor file = open_file(area.file, unpacks ? O_WRONLY | O_CREAT | O_TRUNC : O_WRONLY);
    const off_t size = length_of(group.size());
    const char* buffer = io_buffer(size);
    double calls = 0;
    for (std::this_thread::sleep_until(run.start()); run.running(); ++calls) {
        if (unpacks) {
            require(write(file.get(), buffer, size) == size, "unpack");
        } else {
            require(pwrite(file.get(), buffer, size, random_place(area, group.size(), random)) == size &&
                        fsync(file.get()) == 0,
                    "commit");
        }
    }
    // What is only in the cache has not been written.
    require(!unpacks || fsync(file.get()) == 0, "sync what was unpacked");
    return calls;
}

}  // namespace rondo::load
