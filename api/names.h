// Names for memory that a reader of the source knows.
#pragma once

#include "api/analysis.h"

namespace weft::api {

/// Such as `queue.size`, or `malloc():12+8` for byte 8 of a block from line 12.
std::string spanName(const Analysis& analysis, const memory::Span& span);
/// The path to the scalar in a global that starts where the span does, as `queue.slots[2]`.
std::optional<std::string> memberName(const ir::Variable& object, const memory::Span& span);
/// As `struct job.next`.
std::string memberName(const ir::Program& program, ir::FieldId id);

/// As the program writes it where it reads just this region.
std::string regionName(const Analysis& analysis, memory::RegionId id);

/// Such as `total`, `main::buffer` or `malloc():12`. A block from the copy of a wrapper also has the line of
/// the call that the copy is for: `malloc():12@40`.
std::string objectName(const Analysis& analysis, ir::VariableId id);

/// An object's name, and where in it: `.size`, `+8`, `+8+16*i`, or `[anywhere]`.
std::string targetName(const Analysis& analysis, const memory::Target& target);

/// Such as "read job->next", or "write in memcpy()".
std::string accessName(const Analysis& analysis, ir::NodeId id);

}  // namespace weft::api
