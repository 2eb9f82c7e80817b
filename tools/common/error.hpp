// SPDX-License-Identifier: GPL-2.0
// The failures that reach a user, one type for each of rondoctl's exit statuses.
// A message names the cause and then the remedy: "no disk holds /tmp: name a path on a disk".
#pragma once

#include <stdexcept>

namespace rondo {

/// The work could not be done. Exit status 1.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// A flag, a file or a model's parameters are wrong. Exit status 2.
class BadInput : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The disk has no room for the stream. Exit status 3.
class NotAdmitted : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace rondo
