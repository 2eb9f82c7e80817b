// SPDX-License-Identifier: GPL-2.0
// Prints C declarations of the private elevator interface, from a kernel's BTF.
// Members that Rondo does not use become padding, so their types need not be known.
// The module's build compiles this file alone, so it uses nothing else of the project.
#include <bpf/btf.h>

#include <cstdint>
#include <cstring>
#include <fstream>
#include <iostream>
#include <memory>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

using Names = std::set<std::string>;

/// Most architectures boot from an image that is not ELF, where only its header shows the BTF.
btf* find_btf(const char* file) {
    if (btf* parsed = btf__parse(file, nullptr)) {
        return parsed;
    }
    std::ostringstream content;
    content << std::ifstream(file, std::ios::binary).rdbuf();
    const std::string image = content.str();
    const std::string start("\x9f\xeb\x01\x00", 4);
    btf_header header{};
    for (auto at = image.find(start); at != std::string::npos && image.size() - at >= sizeof(header);
         at = image.find(start, at + 1)) {
        std::memcpy(&header, &image[at], sizeof(header));
        const std::uint64_t size = std::uint64_t{header.hdr_len} + header.str_off + header.str_len;
        btf* found = size <= image.size() - at ? btf__new(&image[at], size) : nullptr;
        if (found != nullptr && btf__find_by_name_kind(found, "request_queue", BTF_KIND_STRUCT) > 0) {
            return found;
        }
        btf__free(found);
    }
    return nullptr;
}

class Declarations {
public:
    explicit Declarations(const char* file) : btf_(find_btf(file), btf__free) {
        if (!btf_) {
            throw std::runtime_error("it holds no BTF");
        }
    }

    /// Only some kernels have the `optional` members.
    void add_struct(const std::string& name, Names used, const Names& optional = {}) {
        const btf_type* type = type_of(find(name, BTF_KIND_STRUCT));
        std::ostringstream checks;
        std::size_t filled = 0;
        const auto pad_to = [&](std::size_t offset) {
            if (offset > filled) {
                body_ << "\tunsigned char unused_" << filled << "[" << offset - filled << "];\n";
            }
        };
        body_ << "struct " << name << " {\n";
        for (unsigned i = 0; i < btf_vlen(type); ++i) {
            const btf_member& member = btf_members(type)[i];
            const std::string field = name_at(member.name_off);
            if (used.erase(field) == 0 && !optional.contains(field)) {
                continue;
            }
            const std::size_t offset = btf_member_bit_offset(type, i) / 8;
            pad_to(offset);
            body_ << "\t" << declare(member.type, field) << ";\n";
            filled = offset + btf__resolve_size(btf_.get(), member.type);
            checks << "static_assert(offsetof(struct " << name << ", " << field << ") == " << offset
                   << ");\n";
        }
        if (!used.empty()) {
            throw std::runtime_error("struct " + name + " has no " + *used.begin());
        }
        pad_to(type->size);
        body_ << "};\n" << checks.str();
        check_size(name);
    }

    /// For a public struct, this shows that the BTF and the headers are of one kernel.
    void check_size(const std::string& name) {
        // sparse gets the size of a struct with aligned members wrong.
        body_ << "#ifndef __CHECKER__\nstatic_assert(sizeof(struct " << name
              << ") == " << type_of(find(name, BTF_KIND_STRUCT))->size
              << ", \"the BTF is not of this kernel\");\n#endif\n";
    }

    bool has_function(const std::string& name) const {
        return btf__find_by_name_kind(btf_.get(), name.c_str(), BTF_KIND_FUNC) > 0;
    }

    void add_function(const std::string& name) {
        body_ << declare(type_of(find(name, BTF_KIND_FUNC))->type, name) << ";\n";
    }

    void print(std::ostream& out) const {
        for (const std::string& name : mentioned_) {
            out << "struct " << name << ";\n";
        }
        out << body_.str();
    }

private:
    unsigned find(const std::string& name, unsigned kind) const {
        const int id = btf__find_by_name_kind(btf_.get(), name.c_str(), kind);
        if (id <= 0) {
            throw std::runtime_error("it does not describe " + name);
        }
        return id;
    }

    const btf_type* type_of(unsigned id) const { return btf__type_by_id(btf_.get(), id); }
    std::string name_at(unsigned offset) const { return btf__name_by_offset(btf_.get(), offset); }

    /// Returns the C that declares `inner` to be of type `id`.
    std::string declare(unsigned id, const std::string& inner) {
        // Public types that sparse tells from the integers beneath them.
        static const Names kept = {"blk_opf_t", "bool"};
        if (id == 0) {
            return "void " + inner;
        }
        const btf_type* type = type_of(id);
        const std::string name = name_at(type->name_off);
        switch (btf_kind(type)) {
            case BTF_KIND_INT:
                return name + " " + inner;
            case BTF_KIND_TYPEDEF:
                return kept.contains(name) ? name + " " + inner : declare(type->type, inner);
            case BTF_KIND_STRUCT:
            case BTF_KIND_FWD:
                mentioned_.insert(name);
                return "struct " + name + " " + inner;
            case BTF_KIND_CONST:
                return declare(type->type, "const " + inner);
            case BTF_KIND_PTR:
                return declare(type->type, "*" + inner);
            case BTF_KIND_FUNC_PROTO:
                return declare(type->type, "(" + inner + ")(" + parameters(type) + ")");
            default:
                throw std::runtime_error("the type of " + inner + " is of an unexpected kind");
        }
    }

    std::string parameters(const btf_type* prototype) {
        std::string list;
        for (unsigned i = 0; i < btf_vlen(prototype); ++i) {
            list += (i == 0 ? "" : ", ") + declare(btf_params(prototype)[i].type, "");
        }
        return list.empty() ? "void" : list;
    }

    std::unique_ptr<btf, decltype(&btf__free)> btf_;
    Names mentioned_;
    std::ostringstream body_;
};

void print_interface(const char* file) {
    Declarations header(file);
    for (const char* name : {"request", "request_queue", "blk_mq_hw_ctx", "blk_mq_tags", "bio"}) {
        header.check_size(name);
    }
    header.add_struct("elevator_mq_ops",
                      {"init_sched", "exit_sched", "init_hctx", "depth_updated", "bio_merge", "limit_depth",
                       "prepare_request", "finish_request", "insert_requests", "dispatch_request", "has_work",
                       "requeue_request"},
                      {"alloc_sched_data", "free_sched_data"});
    header.add_struct("elv_fs_entry", {"attr", "show", "store"});
    header.add_struct("elevator_type", {"ops", "elevator_attrs", "elevator_name", "elevator_owner"});
    header.add_struct("elevator_queue", {"elevator_data", "kobj"}, {"flags"});
    // Not hctx, which some kernels have yet to set when they call the elevator.
    header.add_struct("blk_mq_alloc_data", {"q", "shallow_depth"});
    for (const char* name : {"elevator_alloc", "elv_register", "elv_unregister", "blk_bio_list_merge"}) {
        header.add_function(name);
    }
    const bool throttles = header.has_function("wbt_disable_default");
    if (throttles) {
        header.add_function("wbt_disable_default");
        header.add_function("wbt_enable_default");
    }
    header.print(std::cout);
    std::cout << (throttles ? "#define RONDO_HAVE_WBT\n" : "");
}

}  // namespace

int main(int argc, char** argv) {
    if (argc != 2) {
        std::cerr << "usage: btf-declare VMLINUX\n";
        return 2;
    }
    try {
        print_interface(argv[1]);
    } catch (const std::exception& error) {
        std::cerr << "rondo: cannot use " << argv[1] << ": " << error.what() << "\n";
        return 1;
    }
}
