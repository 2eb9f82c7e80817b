// SPDX-License-Identifier: GPL-2.0
// Reads and writes a disk's attributes.
#include "system/disk.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "common/error.hpp"
#include "common/quantity.hpp"
#include "common/text.hpp"

namespace rondo {

Disk::Disk(System& system, std::string name) : system_(&system), name_(std::move(name)) {}

std::filesystem::path Disk::directory() const {
    return "/sys/class/block/" + name_;
}

std::string Disk::identity() const {
    return system_->read(directory() / "diskseq").value_or("");
}

bool Disk::has_media() const {
    return system_->read(directory() / "size").value_or("0") != "0";
}

bool Disk::takes_scheduler() const {
    return system_->exists(directory() / "mq") && get("scheduler");
}

bool Disk::rotates() const {
    return get("rotational") == "1";
}

bool Disk::is_zoned() const {
    return get("zoned").value_or("none") != "none";
}

Bytes Disk::capacity() const {
    return bytes(512 * static_cast<double>(parse_count(system_->read(directory() / "size").value_or("0"))));
}

Disk::Activity Disk::activity() const {
    enum : std::size_t { reads = 0, writes = 4, io_ticks = 9, discards = 11 };
    const std::string text = system_->read(directory() / "stat").value_or("");
    const auto fields = split_words(text);
    const auto field = [&](std::size_t index) {
        return index < fields.size() ? parse_count(fields[index]) : 0;
    };
    return {.requests = field(reads) + field(writes) + field(discards),
            .busy = milliseconds(static_cast<double>(field(io_ticks)))};
}

std::string Disk::scheduler() const {
    std::string choices = get("scheduler").value_or("none");
    const auto open = choices.find('[');
    return open == std::string::npos ? choices : choices.substr(open + 1, choices.find(']') - open - 1);
}

bool Disk::offers(const std::string& scheduler) const {
    const std::string choices = get("scheduler").value_or("");
    return std::ranges::any_of(split_words(choices), [&](std::string_view word) {
        return word == scheduler || word == "[" + scheduler + "]";
    });
}

std::string Disk::default_scheduler() const {
    return system_->list(directory() / "mq").size() == 1 && offers("mq-deadline") ? "mq-deadline" : "none";
}

Attributes Disk::scheduler_files(bool writable) const {
    using std::filesystem::perms;
    const auto folder = directory() / "queue/iosched";
    Attributes files;
    for (const std::string& file : system_->list(folder)) {
        std::error_code ignored;
        const perms mode = std::filesystem::status(system_->locate(folder / file), ignored).permissions();
        if (((mode & perms::owner_write) != perms::none) != writable) {
            continue;
        }
        if (const auto value = system_->read(folder / file)) {
            files[file] = *value;
        }
    }
    return files;
}

Attributes Disk::settings() const {
    return scheduler_files(true);
}

Attributes Disk::counters() const {
    return scheduler_files(false);
}

std::optional<std::string> Disk::get(const std::string& attribute) const {
    return system_->read(directory() / "queue" / attribute);
}

unsigned Disk::depth() const {
    constexpr std::uint64_t deepest = 1024;
    const auto count = [this](const char* file, std::uint64_t otherwise) {
        const auto text = system_->read(directory() / file);
        return text ? parse_count(*text) : otherwise;
    };
    // A SATA drive without NCQ shares a host that has 32 tags.
    const std::uint64_t depth = std::min(count("mq/0/nr_tags", 1), count("device/queue_depth", deepest));
    return static_cast<unsigned>(std::clamp<std::uint64_t>(depth, 1, deepest));
}

std::uint64_t Disk::number(const std::string& attribute) const {
    return parse_count(get(attribute).value_or("0"));
}

std::error_code Disk::set(const std::string& attribute, const std::string& value) const {
    return system_->write(directory() / "queue" / attribute, value);
}

void Disk::require_writable() const {
    const std::error_code error = system_->check_writable(directory() / "queue/scheduler");
    if (error == std::errc::read_only_file_system) {
        throw Failure("/sys is read-only, as in a container: run rondoctl on the host");
    }
    if (error) {
        throw Failure(fmt::format("only root may change the scheduler of {}: run it again with sudo", name_));
    }
}

}  // namespace rondo
